/** What a write does to the score of an item that is there. One that is not there is inserted. */
export const enum Rule {
  // The first three write if the rise in score, times the rule, is above 0.
  IfLower = -1,
  IfAbsent = 0,
  IfHigher = 1,
  Replace = 2,
  Add = 3,
}
