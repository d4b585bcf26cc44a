// Compares SharedQueue with PriorityQueue on one thread, and with postMessage on several, and
// prints a Markdown table.
//
//   npm run build && npx tsx bench/shared/main.ts
//     [--rounds 5] [--size 1000] [--scores u32|f64] [--percent 100]
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { CONTENDERS, type ContenderName } from "./contenders.ts";

const { values } = parseArgs({
  options: {
    rounds: { type: "string", default: "5" },
    size: { type: "string", default: "1000" },
    scores: { type: "string", default: "u32" },
    /** Of each contender's usual number of steps. */
    percent: { type: "string", default: "100" },
  },
});

function count(flag: "rounds" | "size" | "percent"): number {
  if (/^[1-9]\d*$/.test(values[flag])) return Number(values[flag]);
  throw new RangeError(`--${flag} must be a positive integer, got ${values[flag]}`);
}

const rounds = count("rounds");
const size = count("size");
const percent = count("percent");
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

function median(name: ContenderName): number {
  const sorted = samples[name].toSorted((a, b) => a - b);
  return (sorted[(rounds - 1) >> 1] + sorted[rounds >> 1]) / 2;
}

const whole = (number: number): string => Math.round(number).toLocaleString("en-US");
const ratio = (a: ContenderName, b: ContenderName): string =>
  `${(median(a) / median(b)).toFixed(2)}×`;
const rows = names.map((name) => {
  const { label, threads } = CONTENDERS[name];
  const range = `${whole(Math.min(...samples[name]))} to ${whole(Math.max(...samples[name]))}`;
  return `| ${label} | ${threads} | ${whole(median(name))} | ${range} | ${whole(1e9 / median(name))} |`;
});

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}.
A step is one push and one pop, on a queue of ${whole(size)} entries with ${scores} scores.
Medians of ${rounds} interleaved rounds, each run in its own process.

| Queue | Threads | ns a step | Range | Steps/s |
|---|---|--:|--:|--:|
${rows.join("\n")}

| \`SharedQueue\` | Ratio | Target |
|---|--:|--:|
| Cost on one thread, against \`PriorityQueue\` | ${ratio("uncontended", "local")} | at most 1.5× |
| Throughput with two workers, against \`postMessage\` | ${ratio("messages", "contended")} | at least 5× |
| The same, against 64 pops in flight | ${ratio("pipelined", "contended")} | |`);
