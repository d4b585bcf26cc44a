import { randomSeed, scramble } from "../seed.ts";

/** A `Map` keeps a string's hash, while we work it out each time. Past this length the Map wins. */
const LONGEST_HASHED = 40;
/** V8 hashes a longer string by its length alone. */
export const LONGEST_IN_MAP = 16383;

const WEIGHTS: Int32Array = /* @__PURE__ */ new Int32Array(LONGEST_HASHED + 1);

/** Draws the weights, if they have not been drawn. Secret, so that nobody can plan collisions. */
export function seedHash(): void {
  if (WEIGHTS[0] !== 0) return;
  for (let index = 0; index <= LONGEST_HASHED; index++) WEIGHTS[index] = randomSeed() | 1;
}

/** Whether `hashOf` takes the item: a short string, a 32-bit integer, or what V8 hashes badly. */
export function isHashable(item: unknown): item is string | number | bigint {
  if (typeof item === "string")
    return item.length <= LONGEST_HASHED || item.length > LONGEST_IN_MAP;
  if (typeof item === "number") return (item | 0) === item || item >>> 0 === item;
  // V8 hashes only the low 64 bits.
  return typeof item === "bigint" && BigInt.asIntN(64, item) !== item;
}

/**
 * Thirty well-mixed bits. A string's are multilinear (Carter and Wegman), so its characters do not
 * wait for each other.
 */
export function hashOf(item: string | number | bigint): number {
  if (typeof item === "number") return codeOf(item) >>> 2;
  if (typeof item !== "string" || item.length > LONGEST_HASHED)
    return hashInPieces(typeof item === "string" ? item : item.toString(32));
  const { length } = item;
  let sum = length;
  for (let index = 0; index < length; index++) {
    sum = (sum + Math.imul(item.charCodeAt(index), WEIGHTS[index])) | 0;
  }
  return codeOf(sum) >>> 2;
}

function hashInPieces(text: string): number {
  let code = 0;
  for (let start = 0; start < text.length; start += LONGEST_HASHED) {
    code = codeOf(code + hashOf(text.slice(start, start + LONGEST_HASHED)));
  }
  return code >>> 2;
}

/** Thirty-two well-mixed bits, which no other 32-bit integer has. */
function codeOf(integer: number): number {
  return scramble(integer ^ WEIGHTS[LONGEST_HASHED]);
}
