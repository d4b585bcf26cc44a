const holder: unknown[] = [undefined];

/**
 * Calls a method in a way that V8 cannot see through. It inlines a limited amount of code into a
 * caller, and would otherwise spend that on the general way of `push` or `pop`, leaving the short
 * way as a call that boxes every score.
 */
export function outOfLine<Self, First, Second, Third, Result>(
  method: (this: Self, first: First, second: Second, third: Third) => Result,
  self: Self,
  first?: First,
  second?: Second,
  third?: Third,
): Result {
  holder[0] = method;
  return (holder[holder.length - 1] as typeof method).call(
    self,
    first as First,
    second as Second,
    third as Third,
  );
}
