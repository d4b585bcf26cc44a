import { Bench } from "tinybench";
import type { Cell, ReadData } from "./suite.ts";
import { SUITES } from "./suites/index.ts";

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
  const bench = new Bench({
    time: milliseconds,
    iterations: 1,
    warmupTime: milliseconds,
    warmupIterations: 1,
    throws: true,
  });
  bench.add(cell.contender, () => trial.run(), {
    async: false,
    beforeEach: () => trial.prepare?.(),
  });
  const [{ result }] = bench.runSync();
  if (result.state !== "completed") throw new Error(`The benchmark ended as ${result.state}`);
  trial.check();
  return (result.latency.p50 * 1e6) / trial.units;
}
