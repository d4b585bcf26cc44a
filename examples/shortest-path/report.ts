import type { Runner } from "./race.ts";
import { formatCount, type Verdict, type Workload } from "./workload.ts";

/** The answer, the engine and the times. It is right only if every runner's answer is. */
export function report(workload: Workload, runners: Runner[]): Verdict {
  const verdicts = runners.map((runner) => workload.judge(runner.results));
  const answers = verdicts.map((verdict) => verdict.lines.join("\n        "));
  const allAgree = answers.every((answer) => answer === answers[0]);
  const answerLines = allAgree
    ? [`Answer: ${answers[0]}`]
    : runners.map(({ className, queue }, at) => `${className} on ${queue.engine}: ${answers[at]}`);
  const { engine } = runners[0].queue;
  return {
    isRight: allAgree && verdicts[0].isRight,
    lines: [
      ...answerLines,
      `Engine: ${engine} (${engine === "wasm" ? "SIMD" : "WebAssembly cannot start here"})`,
      "",
      ...timeTable(runners),
    ],
  };
}

function timeTable(runners: Runner[]): string[] {
  const rows = [["", "WASM", "JS", "JS / WASM"]];
  for (const name of new Set(runners.map((runner) => runner.className))) {
    const [wasm, js] = ["wasm", "js"].map(
      (engine) =>
        runners.find(({ className, queue }) => className === name && queue.engine === engine)
          ?.milliseconds,
    );
    const ratio = wasm && js ? `${(js / wasm).toFixed(2)}×` : "-";
    rows.push([name, formatTime(wasm), formatTime(js), ratio]);
  }
  return rows.map(([name, ...cells]) => name.padEnd(14) + cells.map(padCell).join(""));
}

const padCell = (cell: string): string => cell.padStart(12);

function formatTime(milliseconds: number | undefined): string {
  if (milliseconds === undefined) return "-";
  return `${milliseconds < 10 ? milliseconds.toFixed(2) : formatCount(Math.round(milliseconds))} ms`;
}
