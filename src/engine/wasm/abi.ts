// What the kernels and their wrapper agree on. Both compilers read this file, so it holds
// nothing but constant enums.

/**
 * How keys are stored. The kernels put the smallest key first; the wrapper maps scores onto keys.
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
  /** The key that a call takes. Passing keys through memory keeps JS from boxing them. */
  Argument = 16,
  /** The key that a call gives back. */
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

/** Byte offsets in an indexed heap's region. */
export const enum IndexedField {
  Size = 8,
  Sequence = 12,
  RootKeyEnd = 128,
}

/** What a write does to the key of an id that is there. */
export const enum Replace {
  Always = 0,
  Never = 1,
  IfAhead = 2,
  IfBehind = 3,
  /** Adds to its score, which is a number. */
  Add = 4,
}

export const enum Written {
  Inserted = 0,
  Replaced = 1,
  Full = 2,
  /** The key stays, or a sum is out of range. */
  Kept = 3,
}
