import { checkIterable, isBuiltIn } from "../api/errors.ts";
import type { Lenient } from "../api/lenient.ts";
import { isList } from "../core/checks.ts";
import type { TopNOptions } from "../core/options.ts";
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

/** A typed array says what its scores are, unless the options do. */
function withScoresOf(values: unknown, options: TopNOptions = {}): object {
  if (!isBuiltIn("Object", options)) return options;
  if (options.scores ?? options.scoreOf ?? options.compare) return options;
  if (isBuiltIn("Uint32Array", values)) return { ...options, scores: "u32" };
  return isBuiltIn("BigInt64Array", values) ? { ...options, scores: "i64" } : options;
}
