import { checkEngine } from "./contenders/engine.ts";
import type { Cell, ReadData } from "./suite.ts";
import { SUITES } from "./suites/index.ts";
import { timeRuns } from "./timing.ts";

/** Gives the median nanoseconds for a unit. Call it once, in a process or worker of its own. */
export async function measure(
  cell: Cell,
  milliseconds: number,
  readData: ReadData,
): Promise<number> {
  const suite = SUITES.find(({ id }) => id === cell.suite);
  const scenario = suite?.scenarios.find(({ label }) => label === cell.scenario);
  const trial = await scenario?.contenders[cell.contender](readData);
  if (trial === undefined) throw new Error(`No such benchmark: ${JSON.stringify(cell)}`);
  const time = timeRuns(trial, milliseconds);
  checkEngine();
  trial.check();
  return (time * 1e6) / trial.units;
}
