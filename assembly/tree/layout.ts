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
const CHUNK_BYTES: u32 = CHUNK_SLOTS * 16 + Tree.BytesAboveLeaves;
/** Enough for 2^27 slots, their root, and one level above it that is read but never matters. */
const MOST_LEVELS: u32 = 11;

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
      store<u32>(table + level * 8, start);
      store<u32>(table + level * 8, level < CHUNK_LEVELS ? CHUNK_BYTES - (end - start) : 0, 4);
    }
    nodes = nodes > 1 ? groups : 0;
  }
  return end;
}

@unmanaged
export class Layout {
  /** The group at this level that has a slot's leaf, or its ancestor. */
  @inline group(level: u32, slot: u32): usize {
    const row = changetype<usize>(this) + level * 8;
    const start = load<u32>(row, TreeField.Levels);
    const jumps = (slot >> Tree.ChunkShift) * load<u32>(row, TreeField.Levels + 4);
    return changetype<usize>(this) + start + jumps + ((slot >> (3 * level)) >> 3) * InGroup.End;
  }

  @inline node(level: u32, slot: u32): usize {
    return this.group(level, slot) + ((slot >> (3 * level)) & 7) * 8;
  }

  /** As `node`, where short code counts for more than speed. */
  at(level: u32, slot: u32): usize {
    return this.node(level, slot);
  }
}
