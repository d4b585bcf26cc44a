/** Redraws one line on a terminal, where empty text erases it. A log gets every line. */
export function showProgress(text: string): void {
  process.stderr.write(process.stderr.isTTY ? `\r\x1b[K${text}` : text && `${text}\n`);
}
