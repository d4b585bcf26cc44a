/** A `Map` keeps a string's hash, while we work it out each time. Past this length the Map wins. */
const LONGEST_HASHED = 40;

export const NO_HASH = -1;

const WEIGHTS: Int32Array = /* @__PURE__ */ new Int32Array(LONGEST_HASHED + 1);

/** Draws the weights, if they have not been drawn. Secret, so that nobody can plan collisions. */
export function seedHash(): void {
  if (WEIGHTS[0] !== 0) return;
  for (let index = 0; index <= LONGEST_HASHED; index++)
    WEIGHTS[index] = (Math.random() * 2 ** 32) | 1;
}

/**
 * Thirty well-mixed bits for a short string or a 32-bit integer, and `NO_HASH` for anything else.
 * A string's is multilinear (Carter and Wegman), so its characters do not wait for each other.
 */
export function hashOf(item: unknown): number {
  let hash: number;
  if (typeof item === "string") {
    const { length } = item;
    if (length > LONGEST_HASHED) return NO_HASH;
    hash = length;
    for (let index = 0; index < length; index++) {
      hash = (hash + Math.imul(item.charCodeAt(index), WEIGHTS[index])) | 0;
    }
  } else if (typeof item === "number" && (item | 0) === item) {
    hash = Math.imul(item, WEIGHTS[0]);
  } else {
    return NO_HASH;
  }
  return Math.imul(hash ^ (hash >>> 16), WEIGHTS[LONGEST_HASHED]) >>> 2;
}
