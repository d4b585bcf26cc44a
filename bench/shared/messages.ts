// An item and its score in one double, which is cheaper to clone than an array or an object.

/** Items stay below this, and scores below 2³⁰, so that both fit 53 bits. */
export const ITEM_LIMIT: number = 2 ** 23;

export function packEntry(item: number, score: number): number {
  return score * ITEM_LIMIT + item;
}

export function packedItem(packed: number): number {
  return packed % ITEM_LIMIT;
}

export function packedScore(packed: number): number {
  return Math.floor(packed / ITEM_LIMIT);
}
