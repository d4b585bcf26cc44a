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

/** The regions that short-lived trees take in turn. */
export const enum ScratchRegions {
  Count = 4,
  Bytes = 1 << 18,
}

/**
 * The start of every memory. The rest is regions, one a queue, which hold only relative offsets
 * and so can be moved or cloned by a plain copy.
 */
export const enum Address {
  /** The key or score that a call found. Passing it through memory keeps JS from boxing it. */
  Result = 24,
  /** The tag of the tree's entry that a call found. */
  ResultTag = 32,
  /** Free for the lock of a shared memory. */
  Control = 64,
  Shuffles = 256,
  /** Up to 8192, where the assertion build's messages start. */
  Scratch = 1024,
  /** Each staging array has 256 bytes of slack after it. */
  StagedKeys = 16384,
  StagedIds = 33024,
  Regions = 41472,
  /** In the shared arena, the scratch regions end here. */
  // biome-ignore lint/style/useLiteralEnumMembers: both compilers work it out from constant enums
  AfterScratch = Regions + ScratchRegions.Count * ScratchRegions.Bytes,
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

/** The byte offset of the one field that every kind of region has. */
export const enum Field {
  /** How many of the region's bytes are in use, and so have to be copied when it moves. */
  Used = 4,
}

/** The arrays of a bucket heap that JS reads and writes, in entries. */
export const enum Room {
  Buffer = 256,
  /** Where the front starts, after the buffer and a stride of slack. */
  FrontAt = Buffer + 16,
  Front = 64,
  Both = FrontAt + Front + 16,
}

/** Byte offsets in a winner tree's region. */
export const enum TreeField {
  WritesLeft = 64,
  Size = 72,
  Capacity = 76,
  Index = 112,
  Levels = 128,
  Leaves = 192,
}

/** What a winner tree is made for, as bits. */
export const enum TreeOption {
  None = 0,
  MaxFirst = 1,
  Lifo = 2,
  U32Scores = 4,
  /** The wrapper turns each score into a double and `Tag.Odd`. */
  I64Scores = 8,
  /** Entries are named by u32 items, which the kernel looks up, and not by their slots. */
  U32Items = 16,
  /** A tag is a rank of 8 bits, the sequence number, and a slot of only 24 bits. */
  Ranks = 32,
}

/** What `treeFirst` does with the entry that it finds. */
export const enum Take {
  Nothing = 0,
  Entry = 1,
  /** The entry keeps its slot, but is out of the contest until `treeRestore`. */
  ForNow = 2,
}

/** The high half of a tag. It holds the sequence number, and the low half holds the slot. */
export const enum Tag {
  /** Writes count up from 0 to this, or down from it if the newest of equal keys is first. */
  LastSequence = 0x3fd00000,
  /** A double cannot hold all of an i64, so its lowest bit goes here. */
  Odd = 0x40000000,
  /** With ranks, the rank goes here, and starts from `RankZero`. */
  RankBits = 0x3fc00000,
  RankZero = 0x20000000,
  Vacant = 0x7fe00000,
  /** No tie-break has these bits, so one argument carries both it and a `Rule`. */
  RuleBits = 7,
}
