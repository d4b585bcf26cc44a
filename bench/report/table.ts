import { median, type Result, ratioOf, resultsOf } from "../results.ts";
import type { Suite } from "../suite.ts";

export function markdownTable(
  header: readonly string[],
  rows: readonly (readonly string[])[],
): string {
  const rule = header.map((_name, index) => (index === 0 ? "---" : "--:"));
  return [header, rule, ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

export function formatFigure(value: number): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function formatRatio(ratio: number): string {
  return `${ratio.toFixed(2)}×`;
}

/** The median, and half the range of the rounds. */
export function formatRounds(rounds: readonly number[]): string {
  const middle = median(rounds);
  if (rounds.length === 1) return formatFigure(middle);
  const spread = (Math.max(...rounds) - Math.min(...rounds)) / 2 / middle;
  return `${formatFigure(middle)} ±${Math.round(100 * spread)}%`;
}

/** Gives `undefined` if nothing of the suite ran. */
export function suiteTable(suite: Suite, results: readonly Result[]): string | undefined {
  const columns = suite.scenarios
    .map((scenario) => ({ ...scenario, found: resultsOf(results, suite, scenario) }))
    .filter(({ found }) => found.length > 0);
  if (columns.length === 0) return undefined;
  const names = new Set(columns.flatMap(({ found }) => found.map(({ contender }) => contender)));
  const rows = [...names].map((name) => [
    name,
    ...columns.map(({ found }) => {
      const result = found.find(({ contender }) => contender === name);
      return result ? formatRounds(result.rounds) : "";
    }),
  ]);
  const ratios = columns.map(({ found }) => {
    const ratio = ratioOf(suite, found);
    return ratio === undefined ? "" : `**${formatRatio(ratio)}**`;
  });
  const meaning =
    suite.baseline === undefined
      ? "our speed over the fastest rival"
      : `worst cost over "${suite.baseline}"`;
  const header = [suite.unit, ...columns.map(({ label }) => label)];
  return `**${suite.title}**\n\n${markdownTable(header, [...rows, [meaning, ...ratios]])}`;
}
