import { type Cell, isRival, OURS, type Scenario, type Suite } from "./suite.ts";

/** One figure from each round. */
export interface Result extends Cell {
  readonly rounds: number[];
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function resultsOf(results: readonly Result[], suite: Suite, scenario: Scenario): Result[] {
  return results.filter(
    (result) =>
      result.suite === suite.id && result.scenario === scenario.label && result.rounds.length > 0,
  );
}

/** The cost of one scenario's fastest rival, or `Infinity` if none ran. */
export function fastestRival(results: readonly Result[]): number {
  return Math.min(
    ...results.filter(({ contender }) => isRival(contender)).map(({ rounds }) => median(rounds)),
  );
}

/** The figure under a scenario's column, if all that it needs has run. */
export function ratioOf(suite: Suite, results: readonly Result[]): number | undefined {
  const base = results.find(
    ({ contender }) => contender === (suite.baseline ?? suite.subject ?? OURS),
  );
  const others = results.filter((result) => result !== base).map(({ rounds }) => median(rounds));
  const other = suite.baseline === undefined ? fastestRival(results) : Math.max(...others);
  return base && Number.isFinite(other) ? other / median(base.rounds) : undefined;
}
