// A journal is a heading, numbered frames, and then padding that holds room for the next ones.
//
//   # wasm-pqueue journal 1
//   @<checksum> <number> <length>     in hexadecimal, between tabs; the CRC-32 covers all after it
//   <records, or a mark>
//
// A frame is the records of one turn of the event loop, and counts whole or not at all, as a commit
// does in SQLite's write-ahead log. A mark, `snapshot <fingerprint> <number>`, says that a snapshot
// holds every frame up to that number.
import { crc32 } from "node:zlib";
import { LineBuffer } from "./line-buffer.ts";

export const ANY_HEADING = "# wasm-pqueue journal ";
export const HEADING: string = `${ANY_HEADING}1\n`;
/** A carriage return, which no frame holds. */
export const PADDING = 13;
export const HEADER_BYTES = 32;

const HEADER = /^@([0-9a-f]{8})\t([0-9a-f]{12})\t([0-9a-f]{8})\n$/;
const CHECKED_FROM = 9;
const MARK = /^snapshot (\S+) (\d+)\n$/;
const LONGEST_MARK = 64;
/** The least that a disk writes, or loses. */
const SECTOR_BYTES = 512;

export interface Header {
  readonly checksum: number;
  readonly number: number;
  /** The frame's length, including this header. */
  readonly bytes: number;
}

export interface Mark {
  readonly fingerprint: string;
  readonly lastFrame: number;
}

/** Where a journal's good frames end. */
export interface JournalEnd {
  readonly bytes: number;
  readonly lastFrame: number;
}

function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, "0");
}

/** Fills in the header of the frame that runs from `start` to the buffer's end. */
export function sealFrame({ bytes, length }: LineBuffer, start: number, number: number): void {
  const checked = `\t${hex(number, 12)}\t${hex(length - start - HEADER_BYTES, 8)}\n`;
  bytes.write(checked, start + CHECKED_FROM, "latin1");
  bytes.write(`@${hex(crc32(bytes.subarray(start + CHECKED_FROM, length)), 8)}`, start, "latin1");
}

export function writeMark(out: LineBuffer, { fingerprint, lastFrame }: Mark): void {
  out.word("snapshot").word(fingerprint).integer(lastFrame).endLine();
}

/** The heading and first frame of a new journal, whose records follow the snapshot in `mark`. */
export function journalStart(mark: Mark): Buffer {
  const out = new LineBuffer();
  out.word(HEADING.trim()).endLine();
  out.skip(HEADER_BYTES);
  writeMark(out, mark);
  sealFrame(out, HEADING.length, mark.lastFrame);
  return out.take();
}

export function readHeader(bytes: Buffer): Header | undefined {
  const match = HEADER.exec(bytes.toString("latin1", 0, HEADER_BYTES));
  if (match === null) return undefined;
  const [checksum, number, length] = match.slice(1).map((digits) => Number.parseInt(digits, 16));
  return { checksum, number, bytes: HEADER_BYTES + length };
}

/** Whether `bytes` begins with all of this frame, undamaged. */
export function isWhole(bytes: Buffer, header: Header): boolean {
  if (bytes.length < header.bytes) return false;
  return crc32(bytes.subarray(CHECKED_FROM, header.bytes)) === header.checksum;
}

export function readMark(body: Buffer): Mark | undefined {
  const match = body.length > LONGEST_MARK ? null : MARK.exec(body.toString("latin1"));
  return match === null ? undefined : { fingerprint: match[1], lastFrame: Number(match[2]) };
}

/**
 * Whether a journal with no valid frame has data beyond its heading and first mark, as when an
 * editor changed its line endings.
 */
export function goesPastStart(journal: Buffer): boolean {
  const rest = journal.subarray(HEADING.length + HEADER_BYTES + LONGEST_MARK);
  return rest.some((byte) => byte !== 0 && byte !== PADDING);
}

/**
 * Whether what follows the last good frame is a write that was cut short, and not damage. The
 * search stops at padding, even if frames follow it, because a power cut can keep any part of what
 * was not synced.
 */
export function isTorn(rest: Buffer): boolean {
  const padded = rest.indexOf(Buffer.of(PADDING, PADDING));
  let end = padded < 0 ? rest.length : padded;
  // Some file systems show zeros for what never reached the disk.
  while (end > 0 && (rest[end - 1] === 0 || rest[end - 1] === PADDING)) end--;
  if ((readHeader(rest)?.bytes ?? Infinity) <= end) return false;
  return !hasLaterFrame(rest, end);
}

/** Whether a whole frame begins after the first byte, and before `end`. */
export function hasLaterFrame(rest: Buffer, end: number = rest.length): boolean {
  for (let at = rest.indexOf("@", 1); at > 0 && at < end; at = rest.indexOf("@", at + 1)) {
    const header = readHeader(rest.subarray(at));
    if (header !== undefined && isWhole(rest.subarray(at), header)) return true;
  }
  return false;
}

/**
 * Whether the bad frame that `rest` begins with, at `offset` in the file, runs into a hole: zeros
 * where a power cut lost a sector that was not synced. If the sector's start had been synced, the
 * zeros begin with the frame.
 */
export function hasHole(rest: Buffer, offset: number): boolean {
  const zeros = Buffer.alloc(SECTOR_BYTES);
  const restOfSector = zeros.subarray(offset % SECTOR_BYTES);
  if (rest.subarray(0, restOfSector.length).equals(restOfSector)) return true;
  const frameBytes = readHeader(rest)?.bytes ?? HEADER_BYTES;
  return rest.subarray(0, frameBytes - 1 + SECTOR_BYTES).includes(zeros);
}
