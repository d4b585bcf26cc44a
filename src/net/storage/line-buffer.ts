const SPACE = 32;
const LF = 10;
const ZERO = 48;
const START_BYTES = 4096;
/** A larger buffer is given back once it is empty. */
const KEPT_BYTES = 1 << 20;
/** From this length, a call into Buffer beats a loop. */
const LONG_WORD = 24;

/** Builds lines of words as UTF-8, outside the JS heap and with no string for a line. */
export class LineBuffer {
  bytes: Buffer = Buffer.allocUnsafeSlow(START_BYTES);
  length = 0;

  word(text: string): this {
    const bytes = this.withRoom(3 * text.length + 1);
    let at = this.length;
    let index = 0;
    if (text.length < LONG_WORD) {
      for (; index < text.length && text.charCodeAt(index) < 128; index++) {
        bytes[at++] = text.charCodeAt(index);
      }
    }
    if (index < text.length) at = this.length + bytes.write(text, this.length);
    bytes[at] = SPACE;
    this.length = at + 1;
    return this;
  }

  integer(value: bigint | number): this {
    let rest = Number(value) >>> 0;
    if (rest !== Number(value)) return this.word(`${value}`);
    const bytes = this.withRoom(11);
    let end = this.length + 1;
    for (let power = 10; power <= rest; power *= 10) end++;
    for (let at = end - 1; at >= this.length; at--, rest = (rest / 10) >>> 0) {
      bytes[at] = ZERO + (rest % 10);
    }
    bytes[end] = SPACE;
    this.length = end + 1;
    return this;
  }

  /** After one word at least. */
  endLine(): void {
    this.bytes[this.length - 1] = LF;
  }

  /** Leaves so many bytes to be filled in later. */
  skip(count: number): void {
    this.withRoom(count);
    this.length += count;
  }

  /** Takes out the first bytes. */
  drop(count: number): void {
    this.length -= count;
    if (this.length > 0) this.bytes.copyWithin(0, count, count + this.length);
    else if (this.bytes.length > KEPT_BYTES) this.bytes = Buffer.allocUnsafeSlow(START_BYTES);
  }

  /** Takes out everything, as a copy. */
  take(): Buffer {
    const copy = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return copy;
  }

  private withRoom(count: number): Buffer {
    if (this.length + count > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (this.length + count));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    return this.bytes;
  }
}
