// What the kernels and their wrapper agree on. Both compilers read this file, so it holds
// nothing but constant enums.

/**
 * How the bucket heap and the selection store keys. Every kernel puts the smallest key first; the
 * wrapper maps scores onto keys.
 */
export const enum KeyType {
  I32 = 0,
  F64 = 1,
  I64 = 2,
}

/**
 * The start of every memory. The rest is regions, one a queue, which hold only relative offsets
 * and so can be moved or cloned by a plain copy.
 */
export const enum Address {
  /** The key that a call gives back. Passing it through memory keeps JS from boxing it. */
  Result = 24,
  /** Free for the lock of a shared memory. */
  Control = 64,
  Shuffles = 256,
  /** Up to 8192, where the assertion build's messages start. */
  Scratch = 1024,
  /** Each staging array has 256 bytes of slack after it. */
  StagedKeys = 16384,
  StagedIds = 33024,
  Regions = 41472,
}

export const enum Size {
  /** Entries that cross the boundary in one bulk step: with their ids they fit a level 1 cache. */
  Stage = 2048,
  /** Entries that a bucket heap moves at a time, and so the slack after each of its arrays. */
  Stride = 16,
  /** Regions start on a cache line. */
  Alignment = 64,
  /** Bytes that a vector load may run past the last region. */
  Overread = 256,
  /** Bytes of fields at the start of every kind of region. */
  Header = Alignment,
}

/** Byte offsets of the fields that every region starts with. */
export const enum Field {
  Type = 0,
  /** How many of the region's bytes are in use, and so have to be copied when it moves. */
  Used = 4,
}

/** The arrays of a bucket heap that JS reads and writes, in entries. */
export const enum Room {
  Inbox = 256,
  /** Where the front starts, after the inbox and a stride of slack. */
  FrontAt = Inbox + 16,
  Front = 64,
  Both = FrontAt + Front + 16,
}

/** Byte offsets in a winner tree's region. */
export const enum TreeField {
  /** The slot of the first entry, once the tree is settled. */
  First = 8,
  /** The stamp that followed the last settled write. */
  Settled = 12,
  Levels = 64,
  Inbox = 192,
  Leaves = Inbox + 512,
}

export const enum Tree {
  /** Writes between two settlings. A write notes its slot at its stamp modulo this. */
  Inbox = 128,
  /** Slots that open at a time. */
  Block = 64,
  ChunkShift = 12,
  /** In a chunk, after its leaves: 64 + 8 + 1 groups. */
  BytesAboveLeaves = 9344,
}

/** A group of a winner tree's nodes is eight keys, and then their eight tags. */
export const enum InGroup {
  Tags = 64,
  End = 128,
  /** From a key to its stamp, in 32-bit words. */
  StampInInts = 17,
}

/** The high half of a tag. The low half is the slot. */
export const enum Stamp {
  /** Writes count up from 0 to this, or down from it if the newest of equal keys is first. */
  Last = 0x3fd00000,
  /** A double cannot hold all of an i64, so its lowest bit goes here. */
  Odd = 0x40000000,
  Vacant = 0x7fe00000,
}

/** The desk has a memory to itself. Its leaves are the nodes from `Slots` on. */
export const enum Desk {
  Slots = 4096,
  // Addresses.
  Mask = 1024,
  Keys = 16384,
  Winners = Keys + 16 * Slots,
  End = Winners + 4 * Slots,
}
