import { canStartWasm, RIVAL } from "./entrants.ts";
import type { Runner } from "./race.ts";
import { formatCount, type Verdict, type Workload } from "./workload.ts";

/** Reports the answer, the engine and the times, and whether every queue's answer was right. */
export function report(workload: Workload, runners: Runner[]): Verdict {
  const verdicts = runners.map((runner) => workload.judge(runner.results));
  const answers = verdicts.map((verdict) => verdict.lines.join("\n        "));
  const allAgree = answers.every((answer) => answer === answers[0]);
  const answerLines = allAgree
    ? [`Answer: ${answers[0]}`]
    : runners.map(({ name }, at) => `${name}: ${answers[at]}`);
  return {
    isRight: allAgree && verdicts[0].isRight,
    lines: [
      ...answerLines,
      `Engine: ${canStartWasm() ? "wasm (SIMD)" : "js (WebAssembly cannot start here)"}`,
      "",
      ...timeTable(runners),
    ],
  };
}

function timeTable(runners: Runner[]): string[] {
  const timeOf = (name: string): number | undefined =>
    runners.find((runner) => runner.name === name)?.milliseconds;
  const rival = timeOf(RIVAL);
  const times = ["Heap", "PriorityQueue"].map((name) => ({
    name,
    wasm: timeOf(`${name} on wasm`),
    js: timeOf(`${name} on js`),
  }));
  return [
    ["", "WASM", "JS", "JS / WASM"],
    ...times.map(({ name, wasm, js }) => [name, formatTime(wasm), formatTime(js), ratio(js, wasm)]),
    [RIVAL, "-", formatTime(rival), "-"],
    [""],
    [`Speed over ${RIVAL}`],
    ...times.map(({ name, wasm, js }) => [name, ratio(rival, wasm), ratio(rival, js)]),
  ].map(([name, ...cells]) => (name.padEnd(14) + cells.map(padCell).join("")).trimEnd());
}

const padCell = (cell: string): string => cell.padStart(12);

function ratio(time: number | undefined, other: number | undefined): string {
  return time && other ? `${(time / other).toFixed(2)}×` : "-";
}

function formatTime(milliseconds: number | undefined): string {
  if (milliseconds === undefined) return "-";
  return `${milliseconds < 10 ? milliseconds.toFixed(2) : formatCount(Math.round(milliseconds))} ms`;
}
