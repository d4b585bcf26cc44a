// Compares SharedQueue with PriorityQueue on one thread, and with postMessage on several, and
// prints Markdown tables.
//
//   npm run build && npm run bench:shared --
//     [--rounds 5] [--size 1000] [--scores u32|f64] [--percent 100] [--docs]
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { checkCount } from "../../src/api/errors.ts";
import { updateDocs } from "../report/docs.ts";
import { markdownTable } from "../report/table.ts";
import { median } from "../results.ts";
import { CONTENDERS, type ContenderName } from "./contenders.ts";

const { values } = parseArgs({
  options: {
    rounds: { type: "string", default: "5" },
    size: { type: "string", default: "1000" },
    scores: { type: "string", default: "u32" },
    /** Of each contender's usual number of steps. */
    percent: { type: "string", default: "100" },
    docs: { type: "boolean", default: false },
  },
});

const rounds = checkCount("--rounds", Number(values.rounds), 1);
const size = checkCount("--size", Number(values.size), 1);
const percent = checkCount("--percent", Number(values.percent), 1);
const { scores } = values;
if (scores !== "u32" && scores !== "f64") {
  throw new RangeError(`--scores must be u32 or f64, got ${scores}`);
}

function measure(name: ContenderName): number {
  const shape = JSON.stringify({ size, scores, steps: (CONTENDERS[name].steps * percent) / 100 });
  const script = fileURLToPath(new URL("./measure.ts", import.meta.url));
  return Number(`${execFileSync(process.execPath, [...process.execArgv, script, name, shape])}`);
}

const names = Object.keys(CONTENDERS) as ContenderName[];
const samples = Object.fromEntries(names.map((name) => [name, [] as number[]]));
// The order alternates, so that drift favours nobody.
for (let round = 0; round < rounds; round++) {
  for (const name of round % 2 ? names.toReversed() : names) samples[name].push(measure(name));
}

/** Rounds differ by a tenth or more, so a third digit would be noise. */
const rounded = (value: number): string =>
  value.toLocaleString("en-US", { minimumSignificantDigits: 2, maximumSignificantDigits: 2 });
const ratio = (a: ContenderName, b: ContenderName): string =>
  `${rounded(median(samples[a]) / median(samples[b]))}×`;
const costs = names.map((name) => {
  const { label, threads } = CONTENDERS[name];
  const cost = median(samples[name]);
  const range = `${rounded(Math.min(...samples[name]))} to ${rounded(Math.max(...samples[name]))}`;
  return [label, threads, rounded(cost), range, rounded(1e9 / cost)];
});
const ratios = [
  ["Cost on one thread, against `PriorityQueue`", ratio("uncontended", "local")],
  ["Throughput with two workers, against `postMessage`", ratio("messages", "contended")],
  ["The same, against 64 pops in flight", ratio("pipelined", "contended")],
];

const report = `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}.
A step is one push and one pop, on a queue of ${size.toLocaleString("en-US")} entries with \`scores: "${scores}"\`.
Medians of ${rounds} interleaved rounds, each run in its own process.

${markdownTable(["Queue", "Threads", "ns a step", "Range", "Steps a second"], costs)}

${markdownTable(["`SharedQueue`", "Ratio"], ratios)}`;

console.log(report);
if (values.docs) updateDocs("shared", report);
