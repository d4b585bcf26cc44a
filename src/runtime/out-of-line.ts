const holder: unknown[] = [undefined];

/**
 * Calls a method in a way that V8 cannot see through. It inlines a limited amount of code into a
 * caller, most used first. A queue takes the general path for as long as it is in JS, so that would
 * use up the allowance, and leave the fast path as calls that box every score.
 */
export function outOfLine<Self, First, Second, Result>(
  method: (this: Self, first: First, second: Second) => Result,
  self: Self,
  first?: First,
  second?: Second,
): Result {
  holder[0] = method;
  return (holder[holder.length - 1] as typeof method).call(self, first as First, second as Second);
}
