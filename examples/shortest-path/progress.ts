import { formatCount } from "./workload.ts";

const TERMINAL_INTERVAL_MS = 200;
/** Output that is not a terminal keeps every line, so it is updated less often. */
const LOG_INTERVAL_MS = 5000;
const ERASE_LINE = "\r\x1b[K";

/** Gives a function to call after each search. It redraws one line on a terminal. */
export function createProgress(
  total: number,
  output: { isTTY?: boolean; write(text: string): unknown },
): (done: number) => void {
  const interval = output.isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS;
  let shownAt = performance.now();
  return (done) => {
    if (done === total) {
      if (output.isTTY) output.write(ERASE_LINE);
    } else if (performance.now() - shownAt >= interval) {
      shownAt = performance.now();
      const text = `${formatCount(done)} of ${formatCount(total)} searches done`;
      output.write(output.isTTY ? ERASE_LINE + text : `${text}\n`);
    }
  };
}
