// Where the parts of a winner tree are. Level 0 is the leaves, one for each slot.
//
//   | header | chunk | chunk | ... | top levels |
//   chunk: | 4,096 leaves | the three levels above them | rows | heads |
//
// The rows and heads are the chunk's part of the item index, and only chunks from `indexedFrom` on
// have them. An only chunk may be shorter. The layout grows with the slots in use, so that reserved
// room stays untouched. Growth moves no leaf.

import { TreeField } from "../../src/engine/wasm/abi";
import { GROUP_BYTES, Group } from "./group";

/** Slots that get their nodes at a time. */
export const BLOCK: u32 = 64;
export const CHUNK_SHIFT: u32 = 12;
export const CHUNK_SLOTS: u32 = 1 << CHUNK_SHIFT;
export const CHUNK_LEVELS: u32 = 4;
/** Without the index. */
export const CHUNK_BYTES: u32 = (512 + 64 + 8 + 1) * GROUP_BYTES;
/** For each slot: a row of 8 bytes, and two heads of 4. */
export const INDEX_BYTES: u32 = 16;
/** From the end of one chunk's rows to the start of the next one's, and the same for heads. */
const BETWEEN_PARTS: u32 = CHUNK_BYTES + CHUNK_SLOTS * 8;
export const NO_INDEX: i32 = 1 << 20;
/** Enough for 2^27 slots and their root. */
const MOST_LEVELS: u32 = 10;

/** Rounds up to whole blocks, or past the first chunk to whole chunks. */
export function roundSlots(slots: u32): u32 {
  const unit = slots > CHUNK_SLOTS ? CHUNK_SLOTS : BLOCK;
  return (max<u32>(slots, 1) + unit - 1) & -unit;
}

/** Gives the bytes that so many rounded slots take. Unless `tree` is 0, it writes their offsets there. */
export function layOut(tree: usize, slots: u32, indexedFrom: i32): u32 {
  const chunks = (slots + CHUNK_SLOTS - 1) >> CHUNK_SHIFT;
  const width = min<u32>(slots, CHUNK_SLOTS);
  let nodes = width;
  let end: u32 = 0;
  for (let level: u32 = 0; level < MOST_LEVELS; level++) {
    if (level === CHUNK_LEVELS) {
      if (tree) changetype<Layout>(tree).placeIndex(end, width);
      const indexed = max<i32>(chunks - indexedFrom, 0);
      end = TreeField.Leaves + chunks * end + indexed * width * INDEX_BYTES;
      nodes = chunks;
    }
    if (tree) store<u32>(tree + level * 4, end, TreeField.Levels);
    const groups = (nodes + 7) / 8;
    end += groups * GROUP_BYTES;
    nodes = nodes > 1 ? groups : 0;
  }
  return end;
}

@unmanaged
export class Layout {
  /** How many slots are laid out. */
  slots: u32;
  usedBytes: u32;
  /** The first chunk that has a part of the index, or `NO_INDEX`. */
  indexedFrom: i32;
  /** Where the row of slot 0 would be, if every chunk had a part of the index. */
  private rows: u32;
  /** Where the first head is. */
  private heads: u32;

  @inline get base(): usize {
    return changetype<usize>(this);
  }

  /** The start of the chunk that has this slot. */
  @inline chunk(slot: u32): usize {
    const before = slot >> CHUNK_SHIFT;
    const indexes = max<i32>(before - this.indexedFrom, 0) * (CHUNK_SLOTS * INDEX_BYTES);
    return this.base + TreeField.Leaves + before * CHUNK_BYTES + indexes;
  }

  /** From a chunk's start, or for the top levels from the header. */
  @inline levelOffset(level: u32): u32 {
    return load<u32>(this.base + level * 4, TreeField.Levels);
  }

  @inline leaf(slot: u32): usize {
    return this.chunk(slot) + Group.offsetOf(slot % CHUNK_SLOTS);
  }

  /** As `leaf`, for a slot that no part of the index comes before. */
  @inline leafBeforeIndex(slot: u32): usize {
    const above = (slot >> CHUNK_SHIFT) * (CHUNK_BYTES - CHUNK_SLOTS * 16);
    return this.base + TreeField.Leaves + above + Group.offsetOf(slot);
  }

  @inline row(slot: u32): usize {
    return this.base + this.rows + slot * 8 + (slot >> CHUNK_SHIFT) * BETWEEN_PARTS;
  }

  @inline head(chain: u32): usize {
    return this.base + this.heads + chain * 4 + (chain >> (CHUNK_SHIFT + 1)) * BETWEEN_PARTS;
  }

  /** `offset` is that of the rows in a chunk of so many slots. */
  @inline placeIndex(offset: u32, width: u32): void {
    const first = TreeField.Leaves + this.indexedFrom * CHUNK_BYTES + offset;
    this.rows = first - this.indexedFrom * (CHUNK_BYTES + CHUNK_SLOTS * INDEX_BYTES);
    this.heads = first + width * 8;
  }

  /** A slot's ancestor, where short code counts for more than speed. */
  at(level: u32, slot: u32): usize {
    const isInChunk = level < CHUNK_LEVELS;
    const start = (isInChunk ? this.chunk(slot) : this.base) + this.levelOffset(level);
    return start + Group.offsetOf((isInChunk ? slot % CHUNK_SLOTS : slot) >> (3 * level));
  }

  /** Takes the index along, if a short chunk has one. The nodes above the leaves are the caller's. */
  resize(slots: u32, indexedFrom: i32): void {
    const rows = this.row(0);
    const heads = this.head(0);
    const bytes =
      this.slots < CHUNK_SLOTS && !(this.indexedFrom | indexedFrom) ? this.slots * 8 : 0;
    this.indexedFrom = indexedFrom;
    this.slots = roundSlots(slots);
    this.usedBytes = layOut(this.base, this.slots, this.indexedFrom);
    if (!bytes) return;
    memory.copy(this.head(0), heads, bytes);
    memory.copy(this.row(0), rows, bytes);
  }
}
