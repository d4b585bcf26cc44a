import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { type Options, readOptions } from "./node/options.ts";
import { PROBES, type Probe } from "./node/probes.ts";
import { inChild, startChromium, startNode } from "./node/runtimes.ts";
import { CHARTED_SUITE, drawChart } from "./report/chart.ts";
import { updateDocs } from "./report/docs.ts";
import { formatFigure, markdownTable, suiteTable } from "./report/table.ts";
import { median } from "./results.ts";
import { runPlan } from "./schedule.ts";
import { SUITES } from "./suites/index.ts";

type Figures = Record<string, Record<string, number>>;

function showProgress(text: string): void {
  process.stderr.write(process.stderr.isTTY ? `\r\x1b[K${text}` : text && `${text}\n`);
}

/** Gives each contender's median figures. */
function runProbe({ id, contenders }: Probe, { rounds, contender: wanted }: Options): Figures {
  const names = Object.keys(contenders).filter((name) => wanted.test(name));
  const runs = Array.from({ length: rounds }, () =>
    names.map((contender) => {
      showProgress(`${id}: ${contender}`);
      return inChild<Record<string, number>>({ probe: id, contender });
    }),
  );
  const medians = (index: number): Record<string, number> =>
    Object.fromEntries(
      Object.keys(runs[0][index]).map((key) => [key, median(runs.map((run) => run[index][key]))]),
    );
  return Object.fromEntries(names.map((name, index) => [name, medians(index)]));
}

function probeTable({ title }: Probe, figures: Figures): string {
  const header = ["", ...Object.keys(Object.values(figures)[0] ?? {})];
  const rows = Object.entries(figures).map(([name, row]) => [
    name,
    ...Object.values(row).map(formatFigure),
  ]);
  return `**${title}**\n\n${markdownTable(header, rows)}`;
}

const options = readOptions(process.argv.slice(2));
const runtime = await (options.chromium ? startChromium() : startNode());
const machine = `${runtime.name}, ${cpus().length} cores of ${cpus()[0]?.model}`;

function publish(id: string, table: string): void {
  showProgress("");
  console.log(`${table}\n`);
  if (options.docs) updateDocs(`${options.chromium ? "chromium" : "node"} ${id}`, table);
}

const results = await runPlan({
  suites: SUITES.filter(({ id }) => options.suite.test(id)),
  rounds: options.rounds,
  includes: ({ contender }, size) =>
    options.contender.test(contender) && options.includesSize(size),
  measure: (cell) => runtime.measure({ cell, milliseconds: options.milliseconds }),
  onProgress: (done, total, _results, { suite, scenario, contender }) =>
    showProgress(`${done}/${total} ${suite}, ${scenario}: ${contender}`),
}).finally(() => runtime.close());

showProgress("");
console.log(`${machine}; ${process.env.PQ_DATA_DIR ? "real" : "generated"} maps and roads\n`);
for (const suite of SUITES) {
  const table = suiteTable(suite, results);
  if (table === undefined) continue;
  publish(suite.id, table);
  if (options.docs && !options.chromium && suite.id === CHARTED_SUITE) {
    writeFileSync("docs/cost-by-size.svg", drawChart(suite, results, machine));
  }
}
const probes: Record<string, Figures> = {};
for (const probe of PROBES.filter(({ id }) => !options.chromium && options.suite.test(id))) {
  probes[probe.id] = runProbe(probe, options);
  publish(probe.id, probeTable(probe, probes[probe.id]));
}
if (options.json)
  writeFileSync(options.json, `${JSON.stringify({ machine, results, probes }, null, 2)}\n`);
