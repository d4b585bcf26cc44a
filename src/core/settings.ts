import {
  badArgument,
  checkCount,
  checkFunction,
  checkOptionNames,
  describe,
} from "../api/errors.ts";
import type { EngineName, Ordering } from "../engine/engine.ts";
import { ScoreType } from "../engine/score-type.ts";
import type { ItemsOption, ScoresOption, Ties } from "./options.ts";

/** Options that are checked and have their defaults. */
export interface Settings<Item, Score> extends Ordering<Score> {
  readonly ties: Ties;
  readonly items: ItemsOption;
  /** Absent with `compare`. */
  readonly scores: ScoresOption | undefined;
  readonly scoreOf: ((item: Item) => Score) | undefined;
  readonly capacity: number;
  readonly maxSize: number | undefined;
  /** The capacity to report for a `maxSize` that came with none. */
  readonly promised: number;
  readonly engine: EngineName | "auto";
}

export const TOP_OPTIONS: readonly string[] = [
  "order",
  "scoreOf",
  "items",
  "scores",
  "compare",
  "capacity",
  "engine",
];
export const QUEUE_OPTIONS: readonly string[] = /* @__PURE__ */ TOP_OPTIONS.concat(
  "ties",
  "maxSize",
);
export const DEFAULT_CAPACITY = 32;
/** A larger `maxSize` is more often a guard than a plan. */
const MOST_PROMISED = 65536;

/** As `resolveOptions`, for a constructor that is often called as another heap's would be. */
export function resolveQueueOptions<Item, Score>(
  options: unknown,
  second: unknown,
  allowed: readonly string[] = QUEUE_OPTIONS,
): Settings<Item, Score> {
  refuseComparator(second);
  if (Array.isArray(options)) {
    throw new TypeError(
      "options cannot be a list. To start with items, call fromItems(items, options)",
    );
  }
  return resolveOptions(options, allowed);
}

export function resolveOptions<Item, Score>(
  options: unknown = {},
  allowed: readonly string[],
): Settings<Item, Score> {
  refuseComparator(options);
  checkOptionNames(options, allowed);
  const { order, ties, items, scores, scoreOf, compare, capacity, maxSize, engine, ranks } =
    options as Partial<Settings<Item, Score>>;
  if (scoreOf !== undefined) checkFunction("scoreOf", scoreOf);
  const wantedEngine = choose("engine", engine, "auto", "wasm", "js");
  if (compare !== undefined) checkCompare(compare, scores, engine);
  if (maxSize !== undefined) checkCount("maxSize", maxSize);
  if (capacity !== undefined && checkCount("capacity", capacity) > (maxSize ?? Infinity)) {
    throw badArgument("capacity", capacity, `at most maxSize, ${maxSize}`, "number");
  }
  const chosenScores =
    compare === undefined ? choose("scores", scores, "f64", "u32", "i64") : undefined;
  return {
    order: choose("order", order, "max", "min"),
    ties: choose("ties", ties, "fifo", "lifo"),
    lifo: ties === "lifo",
    ranks: ranks === true,
    items: choose("items", items, "any", "u32"),
    scores: chosenScores,
    scoreType: scoreTypeOf(chosenScores),
    scoreOf,
    compare,
    // Adding 0 turns -0 into 0.
    capacity: (capacity ?? Math.min(maxSize ?? DEFAULT_CAPACITY, DEFAULT_CAPACITY)) + 0,
    maxSize,
    promised: capacity === undefined && maxSize ? Math.min(maxSize, MOST_PROMISED) : 0,
    engine: compare === undefined ? wantedEngine : "js",
  };
}

export function refuseComparator(argument: unknown): void {
  if (typeof argument !== "function") return;
  throw new TypeError("A comparator goes among the options, as in { compare: (a, b) => a - b }");
}

function checkCompare(compare: unknown, scores: unknown, engine: unknown): void {
  checkFunction("compare", compare);
  if (scores !== undefined) throw badArgument("scores", scores, "left out when compare is given");
  if (engine === "wasm")
    throw badArgument("engine", engine, '"auto" or "js" with compare', "string");
}

function scoreTypeOf(scores: ScoresOption | undefined): ScoreType {
  if (scores === undefined) return ScoreType.Custom;
  if (scores === "f64") return ScoreType.F64;
  return scores === "u32" ? ScoreType.U32 : ScoreType.I64;
}

function choose<Choice extends string>(
  name: string,
  value: Choice | undefined,
  usual: Choice,
  second: Choice,
  third?: Choice,
): Choice {
  if (value === undefined) return usual;
  if (value === second || value === usual || value === third) return value;
  throw badChoice(name, value, [usual, second, third]);
}

function badChoice(name: string, value: unknown, choices: unknown[]): Error {
  return badArgument(name, value, choices.filter(Boolean).map(describe).join(" or "), "string");
}
