import { isU32 } from "../engine/score-type.ts";
import { randomSeed, scramble } from "../runtime/seed.ts";

/** Lengths of strings. */
export const enum Longest {
  /** A `Map` keeps a string's hash, while we work it out each time. Past this length the Map wins. */
  Hashed = 40,
  /** V8 hashes a longer string by its length alone. */
  InMap = 16383,
}

const WEIGHTS: Int32Array = /* @__PURE__ */ new Int32Array(Longest.Hashed + 1);

/** Secret, so that nobody can plan collisions. */
function drawWeights(): void {
  for (let index = 0; index <= Longest.Hashed; index++) WEIGHTS[index] = randomSeed() | 1;
}

/** Whether `hashOf` does better for the item than a `Map` would. Small, so that V8 inlines it. */
export function isChained(item: unknown): item is string | number | bigint {
  return typeof item === "string" ? item.length <= Longest.Hashed : isHashable(item);
}

/** Whether `hashOf` takes the item: a string, a 32-bit integer, or a bigint that V8 hashes badly. */
export function isHashable(item: unknown): item is string | number | bigint {
  if (typeof item === "number") return (item | 0) === item || isU32(item);
  // V8 hashes only the low 64 bits.
  return typeof item === "bigint" ? BigInt.asIntN(64, item) !== item : typeof item === "string";
}

/**
 * Thirty well-mixed bits. A string's are multilinear (Carter and Wegman), so its characters do not
 * wait for each other.
 */
export function hashOf(item: string | number | bigint): number {
  if (WEIGHTS[0] === 0) drawWeights();
  if (typeof item === "number") return mixed(item) >>> 2;
  if (typeof item !== "string" || item.length > Longest.Hashed)
    return hashInPieces(typeof item === "string" ? item : item.toString(32));
  const { length } = item;
  let sum = length;
  for (let index = 0; index < length; index++) {
    sum = (sum + Math.imul(item.charCodeAt(index), WEIGHTS[index])) | 0;
  }
  return mixed(sum) >>> 2;
}

/** The hash of a short string, which is too dear to work out twice in one call. Otherwise 0. */
export function codeOf(item: unknown): number {
  return typeof item === "string" && item.length <= Longest.Hashed ? hashOf(item) : 0;
}

function hashInPieces(text: string): number {
  let code = 0;
  for (let start = 0; start < text.length; start += Longest.Hashed) {
    code = mixed(code + hashOf(text.slice(start, start + Longest.Hashed)));
  }
  return code >>> 2;
}

/** Thirty-two well-mixed bits, which no other 32-bit integer has. */
function mixed(integer: number): number {
  return scramble(integer ^ WEIGHTS[Longest.Hashed]);
}
