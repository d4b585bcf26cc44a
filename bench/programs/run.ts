import { buildChild } from "../node/children.ts";
import type { Options } from "../node/options.ts";
import { showProgress } from "../report/progress.ts";
import { formatRatio, formatRounds, markdownTable } from "../report/table.ts";
import { median } from "../results.ts";
import { ensure } from "../suite.ts";
import { PROGRAMS } from "./index.ts";
import { install } from "./install.ts";
import { type Outcome, PROGRAMS_ID } from "./program.ts";

/** Each round's milliseconds. */
export interface ProgramResult {
  readonly label: string;
  readonly original: number[];
  readonly ours: number[];
}

const SIDES = ["original", "ours"] as const;
/** Two paths of one length add up their steps in different orders. */
const ROUNDING = 1e-12;

function checkAnswers(label: string, expected: readonly number[], found: readonly number[]): void {
  expected.forEach((answer, query) => {
    const agrees =
      Number.isFinite(answer) && Math.abs(found[query] - answer) <= ROUNDING * Math.abs(answer);
    ensure(agrees, `${answer} and not ${found[query]} from ${label}, query ${query}`);
  });
}

/** The two sides take turns to go first, each in a fresh process. A round goes through every program. */
export async function runPrograms({
  scenario,
  rounds,
  milliseconds,
}: Options): Promise<ProgramResult[]> {
  const inChild = await buildChild("bench/programs/child.ts");
  const programs = PROGRAMS.filter(({ label }) => scenario.test(label));
  const results = programs.map(({ label }): ProgramResult => ({ label, original: [], ours: [] }));
  const expected: (readonly number[])[] = [];
  for (let round = 0; round < rounds; round++) {
    for (const [index, { label, patch }] of programs.entries()) {
      // Each time, since programs of one library share its copy.
      const urls = install(patch);
      for (const side of round % 2 ? SIDES.toReversed() : SIDES) {
        showProgress(`${PROGRAMS_ID}, ${label}: ${side}`);
        const outcome = inChild<Outcome>({ label, url: urls[side], milliseconds });
        expected[index] ??= outcome.answers;
        checkAnswers(label, expected[index], outcome.answers);
        results[index][side].push(outcome.milliseconds);
      }
    }
  }
  return results;
}

/** Gives `undefined` if no program ran. */
export function programsTable(results: readonly ProgramResult[]): string | undefined {
  if (results.length === 0) return undefined;
  const ratios = results.map(({ original, ours }) => median(original) / median(ours));
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  const rows = results.map(({ label, original, ours }, index) => [
    label,
    formatRounds(original),
    formatRounds(ours),
    formatRatio(ratios[index]),
  ]);
  return markdownTable(
    ["Published library", "with its queue, ms", "with ours, ms", "our speed"],
    [...rows, ["geometric mean", "", "", `**${formatRatio(mean)}**`]],
  );
}
