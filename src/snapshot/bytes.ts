// Little-endian, as every platform with WASM is. docs/snapshots.md describes it.
//
//   | magic | version | order | scores | count | ties     | maxSize | scores | items | checksum |
//   0       4         6       7        8       12         16        24

import { badArgument, isBuiltIn, SnapshotError } from "../api/errors.ts";
import { checksum } from "./checksum.ts";
import {
  checkMaxSize,
  checkTies,
  checkVersion,
  damaged,
  type Snapshot,
  versionFor,
} from "./snapshot.ts";

const enum Offset {
  Version = 4,
  Order = 6,
  Scores = 7,
  Count = 8,
  Ties = 12,
  MaxSize = 16,
  Entries = 24,
}

/** "WPQS" */
const MAGIC = 0x53515057;
const CHECKSUM_BYTES = 4;
const ORDERS = ["max", "min"] as const;
const TIES = ["fifo", "lifo"] as const;
const SCORES = ["u32", "f64", "i64"] as const;

function byteLengthOf(scoresCode: number, count: number): number {
  return Offset.Entries + count * (scoresCode === 0 ? 8 : 12) + CHECKSUM_BYTES;
}

/** Views of a snapshot that starts on a multiple of 8. */
function partsOf({ buffer, byteOffset, length }: Uint8Array, scoresCode: number, count: number) {
  const Scores = [Uint32Array, Float64Array, BigInt64Array][scoresCode];
  const scores = new Scores(buffer as ArrayBuffer, byteOffset + Offset.Entries, count);
  const items = new Uint32Array(buffer, scores.byteOffset + scores.byteLength, count);
  const summed = new Int32Array(buffer, byteOffset, (length - CHECKSUM_BYTES) / 4);
  return { scores, items, summed };
}

export function writeBytes({ options, items, scores }: Snapshot): Uint8Array {
  const scoresCode = SCORES.indexOf(options.scores as "u32");
  const bytes = new Uint8Array(byteLengthOf(scoresCode, items.length));
  const view = new DataView(bytes.buffer);
  view.setUint32(0, MAGIC, true);
  view.setUint16(Offset.Version, versionFor(options.ties), true);
  view.setUint8(Offset.Order, ORDERS.indexOf(options.order));
  view.setUint8(Offset.Scores, scoresCode);
  view.setUint32(Offset.Count, items.length, true);
  view.setUint32(Offset.Ties, TIES.indexOf(options.ties), true);
  view.setFloat64(Offset.MaxSize, options.maxSize ?? Infinity, true);
  const parts = partsOf(bytes, scoresCode, items.length);
  parts.scores.set(scores as never);
  parts.items.set(items as Uint32Array);
  view.setUint32(bytes.length - CHECKSUM_BYTES, checksum(parts.summed), true);
  return bytes;
}

/** The entries may be views of `input`. */
export function readBytes(input: unknown): Snapshot {
  const bytes = toUint8Array(input);
  if (bytes.length < byteLengthOf(0, 0)) throw damaged(`it is truncated, at ${bytes.length} bytes`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (view.getUint32(0, true) !== MAGIC) throw new SnapshotError("The bytes are not a snapshot");
  const version = view.getUint16(Offset.Version, true);
  checkVersion(version);
  const order = ORDERS[view.getUint8(Offset.Order)];
  const scoresCode = view.getUint8(Offset.Scores);
  if (!order || !SCORES[scoresCode]) throw damaged("its header is not valid");
  const ties = checkTies(TIES[view.getUint32(Offset.Ties, true)], version);
  const count = view.getUint32(Offset.Count, true);
  const expected = byteLengthOf(scoresCode, count);
  if (bytes.length !== expected) {
    throw damaged(`its count of ${count} entries needs ${expected} bytes, not ${bytes.length}`);
  }
  const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  const { scores, items, summed } = partsOf(aligned, scoresCode, count);
  if (checksum(summed) !== view.getUint32(expected - CHECKSUM_BYTES, true)) {
    throw damaged("its checksum does not match");
  }
  const stored = view.getFloat64(Offset.MaxSize, true);
  const maxSize = checkMaxSize(stored === Infinity ? undefined : stored, count);
  return {
    options: { order, ties, items: "u32", scores: SCORES[scoresCode], maxSize },
    items,
    scores,
  };
}

function toUint8Array(input: unknown): Uint8Array {
  if (isBuiltIn("ArrayBuffer", input)) return new Uint8Array(input as ArrayBuffer);
  if (!ArrayBuffer.isView(input))
    throw badArgument("bytes", input, "a Uint8Array or an ArrayBuffer");
  return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
}
