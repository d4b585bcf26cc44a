const holder: unknown[] = [undefined];

/**
 * Calls a method in a way that V8 cannot see through. It inlines a limited amount of code into a
 * caller, and would otherwise spend that on the general path of `push` or `pop`, leaving the short
 * path as a call that boxes every score.
 */
export function outOfLine<Self, Item, Score, Result>(
  method: (this: Self, item: Item, score: Score) => Result,
  self: Self,
  item?: Item,
  score?: Score,
): Result {
  holder[0] = method;
  return (holder[holder.length - 1] as typeof method).call(self, item as Item, score as Score);
}
