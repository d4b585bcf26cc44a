import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { describe } from "../errors.ts";
import { type Dialect, MAX_U32 } from "./dialects.ts";
import { hasCode, messageOf } from "./errors.ts";
import { BYTE_ORDER_MARK } from "./line-splitter.ts";
import type { MemoryStore } from "./memory-store.ts";
import { MAX_SCORE } from "./remote-queue.ts";
import { readInteger, readItem, skipSpace, skipToken } from "./tokens.ts";

const UTF16_MARKS: Record<string, string> = { fffe: "utf-16le", feff: "utf-16be" };

/**
 * Loads a file of `item score` lines into the store. A missing file is an empty queue; any line
 * that is not an entry of this dialect is an error, since the next snapshot would drop it for good.
 */
export async function loadSnapshot(
  path: string,
  store: MemoryStore,
  dialect: Dialect,
): Promise<void> {
  const input = Readable.from(readAsUtf8Bytes(path));
  let lineNumber = 0;
  let place = "";
  try {
    for await (const line of createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY })) {
      place = `, line ${++lineNumber}`;
      loadLine(Buffer.from(line.replace(BYTE_ORDER_MARK, ""), "latin1"), store, dialect);
      place = "";
    }
  } catch (cause) {
    if (hasCode(cause, "ENOENT")) return;
    const message = `cannot load ${path}${place}: ${messageOf(cause)}. The file is unchanged`;
    throw new Error(message, { cause });
  } finally {
    input.destroy();
  }
}

/** The file's text as UTF-8, one character a byte, so that invalid bytes reach their line intact. */
async function* readAsUtf8Bytes(path: string): AsyncGenerator<string> {
  // A device or a pipe could be read, but the first snapshot would then replace it with a file.
  if (!(await stat(path)).isFile()) throw new Error("it is not a regular file");
  let utf16: TextDecoder | undefined;
  let first = true;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    const encoding = first ? UTF16_MARKS[chunk.toString("hex", 0, 2)] : undefined;
    if (encoding) utf16 = new TextDecoder(encoding, { fatal: true });
    first = false;
    yield (utf16 ? Buffer.from(utf16.decode(chunk, { stream: true })) : chunk).toString("latin1");
  }
  // Throws if the file ends in the middle of a character.
  utf16?.decode();
}

function loadLine(line: Buffer, store: MemoryStore, dialect: Dialect): void {
  const end = line.length;
  const itemStart = skipSpace(line, 0, end);
  if (itemStart === end) return;
  const itemEnd = skipToken(line, itemStart, end);
  const scoreStart = skipSpace(line, itemEnd, end);
  const scoreEnd = skipToken(line, scoreStart, end);
  const quote = (from: number, to: number): string => describe(line.toString("utf8", from, to));
  if (scoreStart === end || skipSpace(line, scoreEnd, end) < end) {
    throw new Error(`expected "item score", got ${quote(0, end)}`);
  }

  const item = readItem(line, itemStart, itemEnd, dialect);
  if (item === undefined) {
    const allowed =
      dialect.lowestItem === undefined
        ? "UTF-8 with no white space"
        : `an integer from ${dialect.lowestItem} to ${MAX_U32} in the ${dialect.name} dialect`;
    throw new Error(`the item must be ${allowed}, got ${quote(itemStart, itemEnd)}`);
  }
  const score = readInteger(line, scoreStart, scoreEnd);
  if (score === undefined || score < dialect.lowestAmount || score > MAX_SCORE) {
    const allowed = `an integer from ${dialect.lowestAmount} to ${MAX_SCORE}`;
    throw new Error(`the score must be ${allowed}, got ${quote(scoreStart, scoreEnd)}`);
  }
  if (!store.restore(item, score)) {
    throw new Error(`the item ${describe(item)} is also on an earlier line`);
  }
}
