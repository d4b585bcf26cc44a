import { canStartWasm, RIVAL } from "./entrants.ts";
import type { Runner } from "./race.ts";
import { formatCount, type Verdict, type Workload } from "./workload.ts";

/** The answer, the engine and the times. It is right only if every runner's answer is. */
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
  const rival = runners.find(({ name }) => name === RIVAL) as Runner;
  const rows = runners.map(({ name, milliseconds }) => [
    name,
    formatTime(milliseconds),
    `${(rival.milliseconds / milliseconds).toFixed(2)}×`,
  ]);
  return [["", "time", `speed over ${RIVAL}`], ...rows].map(
    ([name, time, speed]) => name.padEnd(22) + time.padStart(12) + speed.padStart(23),
  );
}

function formatTime(milliseconds: number): string {
  return `${milliseconds < 10 ? milliseconds.toFixed(2) : formatCount(Math.round(milliseconds))} ms`;
}
