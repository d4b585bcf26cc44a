import { checkIterable, checkOptionNames, isBuiltIn } from "../api/errors.ts";
import type { Lenient } from "../api/lenient.ts";
import { checkList, isList } from "../core/checks.ts";
import type { TopIndicesOptions, TopNOptions } from "../core/options.ts";
import { resolveOptions, TOP_OPTIONS } from "../core/settings.ts";
import { createTopCore } from "../core/top-core.ts";
import { naturalOrder } from "../engine/score-type.ts";
import { TopN } from "./top-n.ts";

/**
 * The best `limit` values of an iterable or typed array, best first: the highest, unless `order`
 * is `"min"`. O(count), in O(limit) memory.
 *
 * @example
 * topN([4, 9, 1, 7], 2); // [9, 7]
 * topN(users, 3, { scoreOf: (user) => user.age });
 */
export function topN<Value>(
  values: Iterable<Value>,
  limit: number,
  options: Lenient<TopNOptions<Value, bigint>> & { scores: "i64" },
): Value[];
export function topN<Value>(
  values: Iterable<Value>,
  limit: number,
  options: Lenient<TopNOptions<Value, Value>> & { compare: unknown; scoreOf?: undefined },
): Value[];
export function topN<Value, Score = number>(
  values: Iterable<Value>,
  limit: number,
  options?: Lenient<TopNOptions<Value, Score>>,
): Value[];
export function topN<Value, Score = number>(
  values: Iterable<Value>,
  limit: number,
  options?: TopNOptions<Value, Score>,
): Value[];
export function topN<Value>(values: Iterable<Value>, limit: number, options?: object): Value[] {
  checkIterable("values", values);
  const best = new TopN<Value, unknown>(limit, withScoresOf(values, options));
  try {
    if (isList(values)) best.pushMany(values as ArrayLike<Value>);
    else for (const value of values) best.push(value);
    return [...best.items()];
  } finally {
    best.dispose();
  }
}

/**
 * The positions of the best `limit` scores of an array or typed array, best first: the highest, unless
 * `order` is `"min"`. Among equal scores, the lower position is first. It needs O(limit) memory.
 *
 * @example
 * topIndices(Float32Array.of(4, 9, 1, 7), 2); // Uint32Array [1, 3]
 */
export function topIndices(
  scores: ArrayLike<number> | BigInt64Array | BigUint64Array,
  limit: number,
  options: Lenient<TopIndicesOptions> = {},
): Uint32Array {
  checkList("scores", scores);
  checkOptionNames(options, ["order", "engine"]);
  // No score type holds every u64, so those go through a comparator, which needs the JS engine.
  const u64 = isBuiltIn("BigUint64Array", scores) && { compare: naturalOrder, engine: "js" };
  const chosen = { order: options.order, engine: options.engine, items: "u32", ...u64 };
  const typed = withScoresOf(scores, chosen as TopNOptions);
  const core = createTopCore<number, unknown>(resolveOptions(typed, TOP_OPTIONS), limit);
  try {
    return core.bestPositions(scores);
  } finally {
    core.dispose();
  }
}

/** Sets the `scores` option from the kind of typed array, unless the options say how to score. */
function withScoresOf(values: unknown, options: TopNOptions = {}): object {
  if (!isBuiltIn("Object", options)) return options;
  if (options.scores ?? options.scoreOf ?? options.compare) return options;
  if (isBuiltIn("Uint32Array", values)) return { ...options, scores: "u32" };
  return isBuiltIn("BigInt64Array", values) ? { ...options, scores: "i64" } : options;
}
