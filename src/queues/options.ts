import type { Comparator, EngineName, Order } from "../engine/engine.ts";
import { ScoreType } from "../engine/score-type.ts";
import { badArgument, checkCount, checkFunction, describe } from "../errors.ts";

export type ItemsOption = "any" | "u32";
export type ScoresOption = "f64" | "u32" | "i64";

/** The options that every class takes. */
export interface ScoreOptions<Score = number> {
  /** `"f64"` (default): every number but NaN. `"u32"`: the fastest. `"i64"`: bigints. */
  scores?: (number extends Score ? "f64" | "u32" : never) | (bigint extends Score ? "i64" : never);
  /** Orders scores of any type, ascending as for `sort`. Runs on the JS engine. */
  compare?: Comparator<Score>;
  /** Room to reserve at the start. The queue still grows. */
  capacity?: number;
  /** `"auto"` (default) falls back to JS only where WASM cannot start; `"wasm"` throws there. */
  engine?: EngineName | "auto";
}

export interface TopNOptions<Item = unknown, Score = number> extends ScoreOptions<Score> {
  /** Which end comes first. The default is `"max"`: the highest score. */
  order?: Order;
  /**
   * `"any"` (default): every value but `undefined`, identified as a `Map` key is.
   * `"u32"`: integers from 0 to 2³²−1, which is faster.
   */
  items?: number extends Item ? ItemsOption : "any";
  /** Gives the score when a call has none. Without it, the item is its own score. */
  scoreOf?: (item: Item) => Score;
}

export interface QueueOptions<Item = unknown, Score = number> extends TopNOptions<Item, Score> {
  /** A fixed capacity: a new entry past it throws `QueueFullError`. */
  maxSize?: number;
}

/** Options that are checked and have their defaults. */
export interface Settings<Item, Score> {
  readonly order: Order;
  readonly items: ItemsOption;
  /** Absent with `compare`. */
  readonly scores: ScoresOption | undefined;
  readonly scoreOf: ((item: Item) => Score) | undefined;
  readonly compare: Comparator<Score> | undefined;
  readonly capacity: number;
  readonly maxSize: number | undefined;
  readonly engine: EngineName | "auto";
}

export const QUEUE_OPTIONS: readonly string[] = [
  "order",
  "items",
  "scores",
  "scoreOf",
  "compare",
  "capacity",
  "maxSize",
  "engine",
];
const ORDERS = ["max", "min"] as const;
const ITEMS = ["any", "u32"] as const;
const SCORES = ["f64", "u32", "i64"] as const;
const ENGINES = ["auto", "wasm", "js"] as const;
const DEFAULT_CAPACITY = 32;
/** A larger `maxSize` is more often a guard than a plan, so the rest is not reserved. */
const MOST_RESERVED_FOR_MAX_SIZE = 65536;

export function checkOptionNames(options: unknown, allowed: readonly string[]): void {
  if (typeof options !== "object" || options === null || Symbol.iterator in options) {
    throw badArgument("options", options, "an object of options");
  }
  for (const name in options) {
    if (allowed.includes(name)) continue;
    throw new TypeError(`Unknown option ${describe(name)}. The options are ${allowed.join(", ")}`);
  }
}

export function resolveOptions<Item, Score>(
  options: object = {},
  allowed: readonly string[] = QUEUE_OPTIONS,
): Settings<Item, Score> {
  checkOptionNames(options, allowed);
  const { order, items, scores, scoreOf, compare, capacity, maxSize, engine } = options as Partial<
    Settings<Item, Score>
  >;
  if (scoreOf !== undefined) checkFunction("scoreOf", scoreOf);
  const wantedEngine = choose("engine", engine, ENGINES);
  if (compare !== undefined) {
    checkFunction("compare", compare);
    if (scores !== undefined) throw badArgument("scores", scores, "left out when compare is given");
    if (engine === "wasm")
      throw badArgument("engine", engine, '"auto" or "js" with compare', "string");
  }
  if (maxSize !== undefined) checkCount("maxSize", maxSize);
  if (capacity !== undefined && checkCount("capacity", capacity) > (maxSize ?? Infinity)) {
    throw badArgument("capacity", capacity, `at most maxSize, ${maxSize}`, "number");
  }
  return {
    order: choose("order", order, ORDERS),
    items: choose("items", items, ITEMS),
    scores: compare === undefined ? choose("scores", scores, SCORES) : undefined,
    scoreOf,
    compare,
    // Adding 0 turns -0 into 0.
    capacity: (capacity ?? Math.min(maxSize ?? DEFAULT_CAPACITY, MOST_RESERVED_FOR_MAX_SIZE)) + 0,
    maxSize,
    engine: compare === undefined ? wantedEngine : "js",
  };
}

export function scoreTypeOf(scores: ScoresOption | undefined): ScoreType {
  if (scores === "f64") return ScoreType.F64;
  if (scores === "u32") return ScoreType.U32;
  return scores === "i64" ? ScoreType.I64 : ScoreType.Custom;
}

/** The first choice is the default. */
function choose<Choice>(
  name: string,
  value: Choice | undefined,
  choices: readonly Choice[],
): Choice {
  if (value === undefined) return choices[0];
  if (choices.includes(value)) return value;
  throw badArgument(name, value, choices.map(describe).join(" or "), "string");
}
