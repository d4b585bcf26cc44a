/** An error in an input file. Lines count from 1, blank ones included, as in an editor. */
export class FormatError extends Error {
  override readonly name = "FormatError";
  readonly line: number;

  constructor(line: number, problem: string) {
    super(`line ${line}: ${problem}`);
    this.line = line;
  }
}

const MAX_QUOTED_LENGTH = 60;

/** Quotes input for a message, cut short because a binary file may be one huge line. */
export function quote(text: string): string {
  const isLong = text.length > MAX_QUOTED_LENGTH;
  return JSON.stringify(isLong ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text);
}

/** Reads the non-blank lines of a text, and reports errors with the current line's number. */
export class LineReader {
  /** The number of the line returned last. */
  line = 1;
  private linesRead = 0;
  private readonly matches: IterableIterator<RegExpMatchArray>;

  constructor(text: string) {
    this.matches = text.matchAll(/([^\r\n]*)(?:\r*\n|\r|$)/g);
  }

  /** The next line without the space around it, or `undefined` at the end. */
  next(): string | undefined {
    for (let match = this.matches.next(); !match.done; match = this.matches.next()) {
      this.linesRead++;
      // A byte-order mark counts as white space, so this drops it too.
      const content = match.value[1].trim();
      if (content === "") continue;
      this.line = this.linesRead;
      return content;
    }
    return undefined;
  }

  /** The next line, which must fit `pattern`; `form` describes that to the user. */
  expect(pattern: RegExp, form: string): RegExpExecArray {
    const content = this.next();
    if (content === undefined) throw this.error(`expected "${form}", but the file ends`);
    const match = pattern.exec(content);
    if (!match) throw this.error(`expected "${form}", found ${quote(content)}`);
    return match;
  }

  /** Reads a field of the current line as a whole number within bounds. */
  integer(field: string, name: string, min: number, max: number): number {
    const value = Number(field);
    if (/^\d+$/.test(field) && value >= min && value <= max) return value;
    throw this.error(`${name} must be an integer from ${min} to ${max}, found ${quote(field)}`);
  }

  error(problem: string): FormatError {
    return new FormatError(this.line, problem);
  }
}
