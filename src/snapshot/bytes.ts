// Little-endian, as every platform with WASM is. docs/snapshots.md describes it.
//
//   | magic | version | order | scores | count | ties | extras | maxSize |
//   0       4         6       7        8       12     14       16        24
//
//   | last handle, handles | scores | items | ranks | checksum |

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
  Extras = 14,
  MaxSize = 16,
  Entries = 24,
}

/** What it holds besides scores and items. Only version 3 has any. */
const enum Extras {
  None = 0,
  Handles = 1,
  HandlesAndRanks = 2,
}

const enum Format {
  /** "WPQS" */
  Magic = 0x53515057,
  ChecksumBytes = 4,
}
const ORDERS = ["max", "min"] as const;
const TIES = ["fifo", "lifo"] as const;
const SCORES = ["u32", "f64", "i64"] as const;

function byteLengthOf(scoresCode: number, count: number, extras: Extras): number {
  const handles = extras === Extras.None ? 0 : 8 + 8 * count;
  const ranks = extras === Extras.HandlesAndRanks ? 4 * Math.ceil(count / 4) : 0;
  return (
    Offset.Entries + handles + count * (scoresCode === 0 ? 8 : 12) + ranks + Format.ChecksumBytes
  );
}

/** Views of a snapshot that starts on a multiple of 8. */
function partsOf(bytes: Uint8Array, scoresCode: number, count: number, extras: Extras) {
  const { buffer, byteOffset, length } = bytes as Uint8Array<ArrayBuffer>;
  const after = (part: ArrayBufferView): number => part.byteOffset + part.byteLength;
  const Scores = [Uint32Array, Float64Array, BigInt64Array][scoresCode];
  const handles = new Float64Array(buffer, byteOffset + Offset.Entries, extras && 1 + count);
  const scores = new Scores(buffer, after(handles), count);
  const items = new Uint32Array(buffer, after(scores), count);
  const ranks =
    extras === Extras.HandlesAndRanks ? new Int8Array(buffer, after(items), count) : undefined;
  const summed = new Int32Array(buffer, byteOffset, (length - Format.ChecksumBytes) / 4);
  return { handles, scores, items, ranks, summed };
}

export function writeBytes({ options, items, scores, saved }: Snapshot): Uint8Array {
  const scoresCode = SCORES.indexOf(options.scores as "u32");
  const extras = saved?.ranks ? Extras.HandlesAndRanks : saved ? Extras.Handles : Extras.None;
  const bytes = new Uint8Array(byteLengthOf(scoresCode, items.length, extras));
  const view = new DataView(bytes.buffer);
  view.setUint32(0, Format.Magic, true);
  view.setUint16(Offset.Version, versionFor(options.ties, saved !== undefined), true);
  view.setUint8(Offset.Order, ORDERS.indexOf(options.order));
  view.setUint8(Offset.Scores, scoresCode);
  view.setUint32(Offset.Count, items.length, true);
  view.setUint16(Offset.Ties, TIES.indexOf(options.ties), true);
  view.setUint16(Offset.Extras, extras, true);
  view.setFloat64(Offset.MaxSize, options.maxSize ?? Infinity, true);
  const parts = partsOf(bytes, scoresCode, items.length, extras);
  if (saved) {
    parts.handles[0] = saved.lastHandle;
    parts.handles.set(saved.handles, 1);
    parts.ranks?.set(saved.ranks as Int8Array);
  }
  parts.scores.set(scores as never);
  parts.items.set(items as Uint32Array);
  view.setUint32(bytes.length - Format.ChecksumBytes, checksum(parts.summed), true);
  return bytes;
}

/** The entries may be views of `input`. */
export function readBytes(input: unknown): Snapshot {
  const bytes = toUint8Array(input);
  if (bytes.length < Offset.Entries + Format.ChecksumBytes)
    throw damaged(`it is truncated, at ${bytes.length} bytes`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (view.getUint32(0, true) !== Format.Magic)
    throw new SnapshotError("The bytes are not a snapshot");
  const version = view.getUint16(Offset.Version, true);
  checkVersion(version);
  const order = ORDERS[view.getUint8(Offset.Order)];
  const scoresCode = view.getUint8(Offset.Scores);
  const extras = view.getUint16(Offset.Extras, true);
  if (!order || !SCORES[scoresCode] || extras > Extras.HandlesAndRanks)
    throw damaged("its header is not valid");
  const ties = checkTies(TIES[view.getUint16(Offset.Ties, true)], extras > 0, version);
  const count = view.getUint32(Offset.Count, true);
  const expected = byteLengthOf(scoresCode, count, extras);
  if (bytes.length !== expected) {
    throw damaged(`its count of ${count} entries needs ${expected} bytes, not ${bytes.length}`);
  }
  const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  const { handles, scores, items, ranks, summed } = partsOf(aligned, scoresCode, count, extras);
  if (checksum(summed) !== view.getUint32(expected - Format.ChecksumBytes, true)) {
    throw damaged("its checksum does not match");
  }
  const stored = view.getFloat64(Offset.MaxSize, true);
  const maxSize = checkMaxSize(stored === Infinity ? undefined : stored, count);
  return {
    options: { order, ties, items: "u32", scores: SCORES[scoresCode], maxSize },
    items,
    scores,
    saved: extras ? { lastHandle: handles[0], handles: handles.subarray(1), ranks } : undefined,
  };
}

function toUint8Array(input: unknown): Uint8Array {
  if (isBuiltIn("ArrayBuffer", input)) return new Uint8Array(input as ArrayBuffer);
  if (!ArrayBuffer.isView(input))
    throw badArgument("bytes", input, "a Uint8Array or an ArrayBuffer");
  return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
}
