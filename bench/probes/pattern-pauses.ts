import { Heap } from "wasm-pqueue";
import { watch } from "../contenders/engine.ts";
import { mapValues } from "../suite.ts";
import { PATTERNS, type Pattern, patternScores } from "../workloads/patterns.ts";
import { boxed, type Entries, timeEveryCall } from "./every-call.ts";
import { type Probe, type ProbeScenario, quantile } from "./probe.ts";

const SCORE_TYPES = ["u32", "f64", "i64"] as const;
type ScoreType = (typeof SCORE_TYPES)[number];

/** The options that give each order of ties. */
const TIES: Record<string, object> = { fifo: {}, lifo: { ties: "lifo" } };

function entriesOf(pattern: Pattern, type: ScoreType, size: number): Entries {
  const scores = patternScores(pattern, type === "u32" ? "u32" : "f64", size);
  // Scaled, so that both halves of the 64 bits matter.
  const asBigInt = (id: number): bigint => BigInt(Math.floor(scores[id] * 2 ** 32));
  return {
    items: boxed(size, (id) => id),
    scores: boxed(size, type === "i64" ? asBigInt : (id) => scores[id]),
    popsMidway: pattern.popsMidway,
    idOf: (id) => id as number,
    rankOf: type === "i64" ? (id) => Number(asBigInt(id)) : (id) => scores[id],
  };
}

function column(scores: ScoreType, ties: string): ProbeScenario {
  const label = `${scores}, ${ties}`;
  const options: object = { order: "min", items: "u32", scores, ...TIES[ties] };
  const contenders = mapValues(PATTERNS, (pattern) => () => {
    const times = timeEveryCall(
      (capacity) => watch(new Heap({ ...options, capacity })),
      (size) => entriesOf(pattern, scores, size),
    );
    return { [label]: quantile(times, 1) / 1e6 };
  });
  return { label, contenders };
}

const COLUMNS = SCORE_TYPES.flatMap((scores) =>
  Object.keys(TIES).map((ties) => column(scores, ties)),
);

export const PATTERN_PAUSES: Probe = {
  id: "pattern-pauses",
  title: "Heap's slowest call in ms, from 0 to a million entries and back, reserved",
  bestOfRounds: COLUMNS.map(({ label }) => label),
  scenarios: COLUMNS,
};
