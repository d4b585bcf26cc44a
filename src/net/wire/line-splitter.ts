/** The most that a server can be set to allow. */
export const LONGEST_LINE: number = 2 ** 20;

const LF = 10;
const CR = 13;
const NO_BYTES: Buffer = Buffer.alloc(0);

/**
 * Cuts a byte stream into lines that end in LF or CRLF, the same however it was split into chunks.
 * A line is a range of `bytes`, so that reading one allocates nothing.
 */
export class LineSplitter {
  /** Holds the current line, from `start` up to `end`, without its ending. */
  bytes = NO_BYTES;
  start = 0;
  end = 0;
  /** The current line is past the limit, and its range means nothing. */
  tooLong = false;

  private readonly maxLength: number;
  private unread = 0;
  /** Inside a line that was already reported as too long. */
  private skipping = false;

  constructor(maxLength: number) {
    this.maxLength = maxLength;
  }

  /** Whether bytes are left that no line has covered. */
  get hasRest(): boolean {
    return this.unread < this.bytes.length;
  }

  /** How many there are. */
  get restLength(): number {
    return this.bytes.length - this.unread;
  }

  /** Adds the stream's next chunk. */
  feed(chunk: Buffer): void {
    this.bytes = this.hasRest ? Buffer.concat([this.bytes.subarray(this.unread), chunk]) : chunk;
    this.unread = 0;
  }

  /** Moves to the next line; `false` if that needs another chunk. */
  advance(): boolean {
    const { bytes } = this;
    for (;;) {
      const start = this.unread;
      // Lines are short, so this loop beats a call into Buffer's native indexOf.
      let end = start;
      while (end < bytes.length && bytes[end] !== LF) end++;
      if (end === bytes.length) return this.reportUnfinishedLine();
      this.unread = end + 1;
      if (this.skipping) {
        this.skipping = false;
        continue;
      }
      if (end > start && bytes[end - 1] === CR) end--;
      this.start = start;
      this.end = end;
      this.tooLong = end - start > this.maxLength;
      return true;
    }
  }

  /** Reports a line as soon as it must be too long, so that an endless one is never kept. */
  private reportUnfinishedLine(): boolean {
    const { bytes, skipping } = this;
    const length = bytes.length - this.unread;
    const mayEndHere = length > 0 && bytes[bytes.length - 1] === CR;
    const tooLong = !skipping && length - (mayEndHere ? 1 : 0) > this.maxLength;
    if (skipping || tooLong || length === 0) {
      this.bytes = NO_BYTES;
      this.unread = 0;
    }
    if (tooLong) this.skipping = this.tooLong = true;
    return tooLong;
  }
}
