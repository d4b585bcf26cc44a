import { fastestRival, median, type Result } from "./results.ts";
import { type Cell, isRival, type Suite } from "./suite.ts";

/** Ratios use only the fastest rival, so one this many times slower gets no further rounds. */
const MAX_SLOWDOWN = 1.5;

export interface Plan {
  readonly suites: readonly Suite[];
  readonly rounds: number;
  includes(cell: Cell, size: number): boolean;
  /** Measures in a fresh process or worker. */
  measure(cell: Cell): Promise<number>;
  onProgress(done: number, total: number, results: readonly Result[], cell: Cell): void;
}

/**
 * Measures one cell at a time. A cell is one contender in one scenario. Contenders take turns, so that
 * a change in the machine's speed affects them all. Each round goes through every scenario, so that a
 * short slowdown spoils only one of a cell's rounds.
 */
export async function runPlan(plan: Plan): Promise<Result[]> {
  const groups = plan.suites.flatMap((suite) =>
    suite.scenarios.map((scenario) => ({
      hasRivals: suite.baseline === undefined,
      group: Object.keys(scenario.contenders)
        .map(
          (contender): Result => ({
            suite: suite.id,
            scenario: scenario.label,
            contender,
            rounds: [],
          }),
        )
        .filter((cell) => plan.includes(cell, scenario.size)),
    })),
  );
  const results = groups.flatMap(({ group }) => group);
  let done = 0;
  for (let round = 0; round < plan.rounds; round++) {
    for (const { hasRivals, group } of groups) {
      const cutOff = hasRivals && round > 0 ? MAX_SLOWDOWN * fastestRival(group) : Infinity;
      for (const { rounds, ...cell } of round % 2 ? group.toReversed() : group) {
        const isOut = isRival(cell.contender) && median(rounds) > cutOff;
        if (!isOut) rounds.push(await plan.measure(cell));
        plan.onProgress(++done, results.length * plan.rounds, results, cell);
      }
    }
  }
  return results;
}
