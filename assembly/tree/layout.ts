// Where the nodes of a winner tree are. Level 0 is the leaves, one for each slot.
//
//   | header | table of levels | inbox | chunk | chunk | ... | crown |
//   chunk: | 4,096 leaves | the three levels above them |
//
// An only chunk may be shorter. Growth adds chunks and moves no leaf; the crown, which is all the
// levels above the chunks, is played afresh after the last.

import { InGroup, Tree, TreeField } from "../../src/engine/wasm/abi";

export const CHUNK_SLOTS: u32 = 1 << Tree.ChunkShift;
export const CHUNK_LEVELS: u32 = 4;
export const CHUNK_BYTES: u32 = CHUNK_SLOTS * 16 + Tree.BytesAboveLeaves;
/** Enough for 2^27 slots and their root. */
const MOST_LEVELS: u32 = 10;

/**
 * Gives the bytes that a tree of this capacity takes. Unless `table` is 0, it writes there a row for
 * each level: its offset, and how far it jumps from one chunk to the next.
 */
export function layOut(table: usize, capacity: u32): u32 {
  const slots = (max<u32>(capacity, 1) + Tree.Block - 1) & -Tree.Block;
  const chunks = (slots + CHUNK_SLOTS - 1) / CHUNK_SLOTS;
  let nodes = min<u32>(slots, CHUNK_SLOTS);
  let end: u32 = TreeField.Leaves;
  let start = end;
  for (let level: u32 = 0; level < MOST_LEVELS; level++) {
    if (level === CHUNK_LEVELS && chunks > 1) {
      nodes = chunks;
      end = TreeField.Leaves + chunks * CHUNK_BYTES;
    }
    const groups = (nodes + 7) / 8;
    if (groups) start = end;
    end += groups * InGroup.End;
    if (table) {
      store<u32>(table + level * ROW, start);
      store<u32>(table + level * ROW, level < CHUNK_LEVELS ? CHUNK_BYTES - (end - start) : 0, 4);
    }
    nodes = nodes > 1 ? groups : 0;
  }
  return end;
}

/** From one level's row in the table to the next. */
export const ROW: u32 = 8;

@unmanaged
export class Layout {
  @inline row(level: u32): usize {
    return changetype<usize>(this) + level * ROW;
  }

  /** Where a row's level would start, if all of it were laid out as in this chunk. */
  @inline start(row: usize, chunk: u32): usize {
    const offset = load<u32>(row, TreeField.Levels) + chunk * load<u32>(row, TreeField.Levels + 4);
    return changetype<usize>(this) + offset;
  }

  /** `chunk` is that of any slot below the node. */
  @inline node(row: usize, chunk: u32, index: u32): usize {
    return this.start(row, chunk) + (index + (index & ~7)) * 8;
  }

  @inline leaf(slot: u32): usize {
    const jumps = (slot >> Tree.ChunkShift) * Tree.BytesAboveLeaves;
    return changetype<usize>(this) + TreeField.Leaves + jumps + (slot + (slot & ~7)) * 8;
  }

  /** A slot's ancestor, where short code counts for more than speed. */
  at(level: u32, slot: u32): usize {
    return this.node(this.row(level), slot >> Tree.ChunkShift, slot >> (3 * level));
  }
}
