import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { hasCode, messageOf } from "../../remote/errors.ts";
import type { Dialect } from "../wire/dialects.ts";
import { inUtf8, nulAdvice } from "../wire/encodings.ts";
import { Fingerprint } from "./fingerprint.ts";
import { SnapshotLines } from "./snapshot-format.ts";
import type { StoreLoader } from "./store-loader.ts";

const CHUNK_BYTES = 512 * 1024;
const LF = 10;
const CR = 13;

/**
 * Loads a snapshot into the store. A missing file is an empty queue; any line that is not an entry
 * of this dialect is an error, since the next snapshot would drop it for good.
 */
export async function loadSnapshot(
  path: string,
  store: StoreLoader,
  dialect: Dialect,
): Promise<Fingerprint> {
  const fingerprint = new Fingerprint();
  const lines = new SnapshotLines(store, dialect);
  let lineNumber = 0;
  /** The lines that are being loaded, for the error message. */
  let loading: Buffer | undefined;
  try {
    // A device or a pipe could be read, but the first snapshot would then replace it with a file.
    if (!(await stat(path)).isFile()) throw new Error("it is not a regular file");
    store.reserve(await countLineFeeds(inUtf8(read(path))));
    for await (const bytes of inWholeLines(inUtf8(fingerprint.of(read(path))))) {
      loading = bytes;
      for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
        end = endOfLine(bytes, start);
        lineNumber++;
        lines.load(bytes, afterByteOrderMark(bytes, start), end);
        if (bytes[end] === CR && bytes[end + 1] === LF) end++;
      }
      loading = undefined;
    }
  } catch (cause) {
    if (hasCode(cause, "ENOENT")) return fingerprint;
    const place = loading ? `, line ${lineNumber}` : "";
    const message = `cannot load ${path}${place}: ${messageOf(cause)}${nulAdvice(loading)}. The file is unchanged`;
    throw new Error(message, { cause });
  }
  return fingerprint;
}

async function countLineFeeds(chunks: AsyncIterable<Buffer>): Promise<number> {
  let count = 1;
  for await (const chunk of chunks) count += lineFeedsIn(chunk);
  return count;
}

function lineFeedsIn(bytes: Buffer): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) count += +(bytes[at] === LF);
  return count;
}

/** Where the line that begins at `start` ends. */
function endOfLine(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

function afterByteOrderMark(bytes: Buffer, at: number): number {
  return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? at + 3 : at;
}

/** Cuts only after a line ending, which is LF, CRLF or a CR that no LF can follow. */
async function* inWholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer[] = [];
  for await (const chunk of chunks) {
    const cut = Math.max(chunk.lastIndexOf(LF), chunk.subarray(0, -1).lastIndexOf(CR)) + 1;
    if (cut > 0) {
      yield Buffer.concat([...rest, chunk.subarray(0, cut)]);
      rest = [];
    }
    rest.push(chunk.subarray(cut));
  }
  yield Buffer.concat(rest);
}

function read(path: string): AsyncIterable<Buffer> {
  return createReadStream(path, { highWaterMark: CHUNK_BYTES });
}
