/** Control characters, and those that reorder text or break its line. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;
const AUTH_COMMAND = /^\s*auth/i;

/** Escapes the characters that could control a terminal or forge a line of a log. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A command as a log may show it. */
export function forLog(line: string): string {
  return AUTH_COMMAND.test(line)
    ? "AUTH, with its password hidden"
    : printable(JSON.stringify(line));
}
