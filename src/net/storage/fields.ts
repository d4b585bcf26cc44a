import { describe } from "../../api/errors.ts";
import { MAX_SCORE } from "../../remote/checks.ts";
import { type Dialect, MAX_U32 } from "../wire/dialects.ts";
import { readInteger, readItem, Words } from "../wire/tokens.ts";

const MOST_WORDS = 7;
const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** Reads the words of a stored line as checked values. A word that the server cannot keep throws. */
export class Fields {
  private readonly dialect: Dialect;
  private readonly words = new Words(MOST_WORDS);
  private bytes: Buffer = Buffer.alloc(0);

  constructor(dialect: Dialect) {
    this.dialect = dialect;
  }

  /** Moves to a line, and gives how many words it has. */
  split(bytes: Buffer, start: number, end: number): number {
    this.bytes = bytes;
    return this.words.split(bytes, start, end);
  }

  text(index: number): string {
    const start = this.words.start(index);
    // V8 caches the strings of one character, so this allocates nothing.
    if (this.words.end(index) === start + 1) return String.fromCharCode(this.bytes[start]);
    return this.words.text(this.bytes, index);
  }

  item(index: number): string {
    const { words, dialect } = this;
    const item = readItem(this.bytes, words.start(index), words.end(index), dialect);
    if (item !== undefined) return item;
    const allowed =
      dialect.lowestItem === undefined
        ? "UTF-8 with no white space"
        : `an integer from ${dialect.lowestItem} to ${MAX_U32} in the ${dialect.name} dialect`;
    throw new Error(`the item must be ${allowed}, got ${describe(this.text(index))}`);
  }

  score(index: number): bigint {
    return this.integer(index, "score", this.dialect.lowestAmount, MAX_SCORE);
  }

  time(index: number): number {
    return Number(this.integer(index, "time", 0n, MAX_SAFE));
  }

  attempts(index: number): number {
    return Number(this.integer(index, "attempts", 0n, MAX_SAFE));
  }

  private integer(index: number, name: string, min: bigint, max: bigint): bigint {
    const value = readInteger(this.bytes, this.words.start(index), this.words.end(index));
    if (value !== undefined && value >= min && value <= max) return value;
    const got = describe(this.text(index));
    throw new Error(`the ${name} must be an integer from ${min} to ${max}, got ${got}`);
  }
}
