import { fastestRival, median, type Result } from "./results.ts";
import { type Cell, isRival, type Suite } from "./suite.ts";

/** A rival this far behind the fastest cannot change a ratio, so it gets no further rounds. */
const OUT_OF_THE_RACE = 1.5;

export interface Plan {
  readonly suites: readonly Suite[];
  readonly rounds: number;
  includes(cell: Cell, size: number): boolean;
  /** Measures in a fresh process or worker. */
  measure(cell: Cell): Promise<number>;
  onProgress(done: number, total: number, results: readonly Result[], cell: Cell): void;
}

/**
 * Measures one cell at a time. Contenders take turns, so that drift in the machine hits all. A round
 * goes through every scenario, so that a slow spell of the machine spoils only one of a cell's rounds.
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
      const cutOff = hasRivals && round > 0 ? OUT_OF_THE_RACE * fastestRival(group) : Infinity;
      for (const { rounds, ...cell } of round % 2 ? group.toReversed() : group) {
        const isOut = isRival(cell.contender) && median(rounds) > cutOff;
        if (!isOut) rounds.push(await plan.measure(cell));
        plan.onProgress(++done, results.length * plan.rounds, results, cell);
      }
    }
  }
  return results;
}
