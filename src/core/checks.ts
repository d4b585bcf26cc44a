import { badArgument } from "../api/errors.ts";
import { type Column, columnClass, isU32, newColumn, ScoreType } from "../engine/score-type.ts";

/** By score type. */
const ALLOWED: readonly string[] = [
  "an integer from 0 to 4294967295",
  "a number other than NaN",
  "a bigint from -(2n ** 63n) to 2n ** 63n - 1n",
  "defined",
];

/** The whole check of a score that is no bigint. */
export function isScore(type: ScoreType, score: unknown): boolean {
  if (typeof score !== "number") return type === ScoreType.Custom && score !== undefined;
  if (type === ScoreType.U32) return isU32(score);
  // biome-ignore lint/suspicious/noSelfCompare: the test for NaN with the least code
  return type === ScoreType.F64 ? score === score : type === ScoreType.Custom;
}

/** Items are checked as scores of their `type` are: `U32`, or `Custom` for any. */
export function checkItem(type: ScoreType, item: unknown): void {
  checkScore(type, item, "item");
}

/** Runs a check of items that are their own scores, and says how to give them others. */
export function asOwnScores<Checked>(check: () => Checked): Checked {
  try {
    return check();
  } catch (error) {
    if (error instanceof TypeError) {
      error.message += ". Give a score, or the option scoreOf: (item) => item.priority";
    }
    throw error;
  }
}

/** Gives the score as it will be stored. */
export function checkScore<Score>(type: ScoreType, score: unknown, name?: string): Score {
  if (!isScore(type, score)) return checkBigInt(type, score, name) as Score;
  // A u32 has no -0.
  return (type === ScoreType.U32 ? (score as number) >>> 0 : score) as Score;
}

function checkBigInt(type: ScoreType, score: unknown, name: string = "score"): unknown {
  if (type === ScoreType.I64 && typeof score === "bigint" && BigInt.asIntN(64, score) === score)
    return score;
  throw badArgument(name, score, ALLOWED[type], ["number", "number", "bigint"][type]);
}

/** The score that `update` writes. */
export function addDelta<Score>(type: ScoreType, previous: Score | undefined, delta: Score): Score {
  if (type === ScoreType.Custom) {
    throw new TypeError("update adds numbers, so it cannot be used with compare; use change");
  }
  if (type === ScoreType.I64) {
    if (typeof delta !== "bigint") throw badArgument("delta", delta, "a bigint");
  } else if (type === ScoreType.F64) {
    checkScore(type, delta, "delta");
  } else if (!Number.isInteger(delta)) {
    throw badArgument("delta", delta, "an integer", "number");
  }
  const total = previous === undefined ? delta : (previous as number) + (delta as number);
  return checkScore(type, total, "score plus delta");
}

export function isList(value: unknown): value is Column<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function checkList(name: string, list: unknown): void {
  if (!isList(list)) throw badArgument(name, list, "an array or a typed array");
}

/** Checks the arguments of a `pushMany`, but not their elements. */
export function checkLists(
  items: ArrayLike<unknown>,
  scores: ArrayLike<unknown> | undefined,
): void {
  checkList("items", items);
  if (scores === undefined) return;
  checkList("scores", scores);
  if (scores.length !== items.length) {
    throw badArgument(
      "scores.length",
      scores.length,
      `${items.length}, like items.length`,
      "number",
    );
  }
}

/** Checked items, in a `Uint32Array` if they are u32. `first` is the index to name the first by. */
export function checkItems<Item>(
  type: ScoreType,
  items: ArrayLike<Item>,
  first: number = 0,
): Column<Item> {
  if (type === ScoreType.U32 ? items instanceof Uint32Array : ArrayBuffer.isView(items))
    return items as Column<Item>;
  return copyChecked(type, items, "items", first);
}

/** Checked scores, in the array that engines take. `first` is the index to name the first by. */
export function checkScores<Score>(
  type: ScoreType,
  scores: ArrayLike<unknown>,
  name: string = "scores",
  first: number = 0,
): Column<Score> {
  const isValid =
    isNativeColumn(type, scores) &&
    (type !== ScoreType.F64 || !(scores as Float64Array).includes(Number.NaN));
  return isValid ? (scores as Column<Score>) : copyChecked(type, scores, name, first);
}

export function isNativeColumn(type: ScoreType, scores: unknown): boolean {
  return type !== ScoreType.Custom && scores instanceof columnClass(type);
}

function copyChecked<Value>(
  type: ScoreType,
  values: ArrayLike<unknown>,
  name: string,
  first: number,
): Column<Value> {
  const column = newColumn<Value>(type, values.length);
  let index = 0;
  try {
    for (; index < column.length; index++) column[index] = checkScore(type, values[index]);
  } catch (error) {
    // Check it again with its name, which is too slow to build for every element.
    checkScore(type, values[index], `${name}[${first + index}]`);
    throw error;
  }
  return column;
}
