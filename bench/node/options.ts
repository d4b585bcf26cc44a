import { parseArgs } from "node:util";
import { PROBES } from "../probes/index.ts";
import { PROGRAMS } from "../programs/index.ts";
import { PROGRAMS_ID } from "../programs/program.ts";
import { SUITES } from "../suites/index.ts";
import type { BrowserName } from "./browsers.ts";

export interface Options {
  readonly suite: RegExp;
  readonly scenario: RegExp;
  readonly contender: RegExp;
  includesSize(size: number): boolean;
  readonly rounds: number;
  /** For the warm-up, and again for the measurement. */
  readonly milliseconds: number;
  readonly browser: BrowserName | undefined;
  readonly json: string | undefined;
  readonly docs: boolean;
}

const TABLES = [{ id: PROGRAMS_ID, scenarios: PROGRAMS }, ...SUITES, ...PROBES];
const IDS = TABLES.map(({ id }) => id);
const QUICK_SUITES = "^(programs|heap-u32-drain|heap-f64-hold|queue-u32|bulk|graphs)$";
const QUICK_CONTENDERS = "^wasm-pqueue|flatqueue|heapify|indexed";

const USAGE = `Usage: npm run bench [-- OPTIONS]

With no options: a quick run of the main suites against the fastest rivals.

  --full               every suite and contender, five rounds
  --suite REGEXP       ${IDS.join(", ")}
  --scenario REGEXP    a table's columns, or the programs: for example "^1,000$" or "flatbush"
  --contender REGEXP   a table's rows: for example "pqueue$|flatqueue"
  --size N[,N]         only queues of these sizes; the programs and the probes keep their own
  --rounds N           processes for each figure
  --milliseconds N     of warm-up, and of measurement, in each process (200)
  --chromium           run in headless Chromium
  --firefox            run in headless Firefox
  --json FILE          write every round's figure
  --docs               rewrite the manual's tables with what ran, and the chart

PQ_DATA_DIR names a folder with the real maps and roads; without it they are generated.`;

function positive(flag: string, text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`--${flag} takes positive integers, not "${text}"`);
}

function parse(args: string[]): Options {
  const text = { type: "string" } as const;
  const flag = { type: "boolean", default: false } as const;
  const { values } = parseArgs({
    args,
    options: {
      full: flag,
      chromium: flag,
      firefox: flag,
      docs: flag,
      suite: text,
      scenario: text,
      contender: text,
      size: text,
      rounds: text,
      milliseconds: text,
      json: text,
    },
  });
  if (values.chromium && values.firefox) throw new Error("One browser at a time");
  const isQuick = !values.full && values.suite === undefined;
  const suite = new RegExp(values.suite ?? (isQuick ? QUICK_SUITES : ""));
  if (!IDS.some((id) => suite.test(id))) throw new Error(`No suite matches ${suite}`);
  const scenario = new RegExp(values.scenario ?? "");
  const hasScenario = TABLES.some(
    ({ id, scenarios }) => suite.test(id) && scenarios.some(({ label }) => scenario.test(label)),
  );
  if (!hasScenario) throw new Error(`No scenario of these suites matches ${scenario}`);
  const sizes = values.size?.split(",").map((size) => positive("size", size));
  return {
    suite,
    scenario,
    contender: new RegExp(values.contender ?? (isQuick ? QUICK_CONTENDERS : "")),
    includesSize: (size) => sizes?.includes(size) ?? true,
    rounds: positive("rounds", values.rounds ?? (values.full ? "5" : "1")),
    milliseconds: positive("milliseconds", values.milliseconds ?? "200"),
    browser: (["chromium", "firefox"] as const).find((name) => values[name]),
    json: values.json,
    docs: values.docs,
  };
}

/** Ends the process after `--help` or a bad option. */
export function readOptions(args: string[]): Options {
  if (args.includes("--help")) {
    console.log(USAGE);
    process.exit(0);
  }
  try {
    return parse(args);
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    process.exit(2);
  }
}
