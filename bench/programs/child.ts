// Times one program on one copy of its library, and prints the outcome as JSON.

import { readData } from "../node/data.ts";
import { timeRuns } from "../timing.ts";
import { PROGRAMS } from "./index.ts";
import type { Outcome } from "./program.ts";

/** A run can outlast the whole time allowed, and one alone neither warms up nor gives a median. */
const LEAST_RUNS = 3;

const { label, url, milliseconds } = JSON.parse(process.argv[2]);
const program = PROGRAMS.find((each) => each.label === label);
if (program === undefined) throw new Error(`No such program: ${label}`);
const { queries, refresh, ask, answer } = await program.workload(
  (await import(url)) as never,
  readData,
);

let results: unknown[] = [];
const trial = {
  prepare(): void {
    for (const query of queries) refresh?.(query);
  },
  run(): void {
    results = queries.map((query) => ask(query));
  },
};
const outcome: Outcome = {
  milliseconds: timeRuns(trial, milliseconds, LEAST_RUNS),
  answers: results.map((result, index) => answer(result, queries[index])),
};
console.log(JSON.stringify(outcome));
