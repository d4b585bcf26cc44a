import { parseArgs } from "node:util";
import { SUITES } from "../suites/index.ts";
import { PROBES } from "./probes.ts";

export interface Options {
  readonly suite: RegExp;
  readonly contender: RegExp;
  includesSize(size: number): boolean;
  readonly rounds: number;
  /** For the warm-up, and again for the measurement. */
  readonly milliseconds: number;
  readonly chromium: boolean;
  readonly json: string | undefined;
  readonly docs: boolean;
}

const IDS = [...SUITES, ...PROBES].map(({ id }) => id);
const QUICK_SUITES = "^(heap-u32-drain|heap-f64-hold|queue-u32|bulk|graphs)$";
const QUICK_CONTENDERS = "^wasm-pqueue|flatqueue|heapify";

const USAGE = `Usage: npm run bench [-- OPTIONS]

With no options: a quick run of the main suites against the two fastest rivals.

  --full               every suite and contender, five rounds
  --suite REGEXP       ${IDS.join(", ")}
  --contender REGEXP   for example "pqueue$|flatqueue"
  --size N[,N]         only queues of these sizes
  --rounds N           processes for each figure
  --milliseconds N     of warm-up, and of measurement, in each process (200)
  --chromium           run in headless Chromium
  --json FILE          write every round's figure
  --docs               rewrite the tables in docs/performance.md, and the chart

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
      docs: flag,
      suite: text,
      contender: text,
      size: text,
      rounds: text,
      milliseconds: text,
      json: text,
    },
  });
  const isQuick = !values.full && values.suite === undefined;
  const suite = new RegExp(values.suite ?? (isQuick ? QUICK_SUITES : ""));
  if (!IDS.some((id) => suite.test(id))) throw new Error(`No suite matches ${suite}`);
  const sizes = values.size?.split(",").map((size) => positive("size", size));
  return {
    suite,
    contender: new RegExp(values.contender ?? (isQuick ? QUICK_CONTENDERS : "")),
    includesSize: (size) => sizes?.includes(size) ?? true,
    rounds: positive("rounds", values.rounds ?? (values.full ? "5" : "1")),
    milliseconds: positive("milliseconds", values.milliseconds ?? "200"),
    chromium: values.chromium,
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
