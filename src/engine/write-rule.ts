// The kernels read this file too, so it holds nothing but constant enums.

/** What a write does. All but `IfPresent` insert an entry that is absent. */
export const enum Rule {
  Replace = 0,
  Add = 1,
  IfPresent = 2,
  // With this bit, an entry that is present may keep its score.
  IfAbsent = 4,
  IfHigher = 5,
  IfLower = 6,
}

/** How a write ended. Only the first two changed anything. */
export const enum Outcome {
  Inserted = 0,
  Replaced = 1,
  /** The entry is present, and the rule left its score as it was. */
  Kept = 2,
  /** The rule is `IfPresent`, and the entry is not. */
  Absent = 3,
  /** The score is not valid, or there is no room for a new entry. */
  Declined = 4,
}

/** Among equal scores, the lower rank is first. A tree's fast path takes one as `rank << Shift`. */
export const enum Rank {
  Least = -128,
  Most = 127,
  Shift = 22,
  /** In place of a shifted rank: the entry keeps the one that it has. */
  Keep = 8,
}
