// What users write, under each compiler they may have, with declarations on and no skipLibCheck.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { ROOT } from "../docs/support/markdown.ts";
import { writeFiles } from "./support/project.ts";

const QUEUES = ["Heap", "PriorityQueue", "DoubleEndedHeap", "DoubleEndedQueue"];
const CLASSES = [...QUEUES, "TopN", "MedianHeap"];

/** The code once for each class. `limit` is what comes before the options. */
const each = (names, code) =>
  names.map((name) => code(name, name === "TopN" ? "3, " : "")).join("\n");

const PREAMBLE = `
  import { ${CLASSES} } from "wasm-pqueue";
  export interface Task { due: number }
  declare const task: Task;`;

const CASES = {
  "exported-queues": each(
    CLASSES,
    (name, limit) => `
    export const a${name} = new ${name}<string>(${limit});
    export class Has${name} { field = new ${name}<string>(${limit}); }
    export const make${name} = () => new ${name}(${limit}{ scores: "i64" });
    export const cloned${name} = a${name}.clone();
    export const named${name}: ${name}<string> = a${name};`,
  ),
  "exported-results": each(
    QUEUES,
    (name) => `
    export const ids${name} = new ${name}({ items: "u32" });
    export const batch${name} = ids${name}.popMany(1);
    export const from${name} = ${name}.from([["a", 1]]);
    export const items${name} = ${name}.fromItems([task], { scoreOf: (each) => each.due, ties: "lifo" });
    export const compared${name} = new ${name}<Task>({ compare: () => 0 });`,
  ),
  "wider-items": each(
    QUEUES,
    (name) => `
    export const any${name}: ${name}<unknown, number>[] = [new ${name}({ items: "u32" }), new ${name}<string>()];
    new Heap().append(new ${name}({ items: "u32" }));`,
  ),
  subclasses: each(
    QUEUES,
    (name) => `
    export class Jobs${name} extends ${name}<string, number> {}
    export const job${name}: string | undefined = new Jobs${name}().clone().pop();`,
  ),
  "subclasses-with-ordinary-names": each(
    QUEUES,
    (name) => `
    export class Own${name} extends ${name}<string, number> {
      state = "idle";
      settings = 1;
      core = true;
      release(): string { return this.state; }
    }`,
  ),
  "comparators-of-items": each(
    CLASSES,
    (name, limit) => `
    new ${name}<Task>(${limit}{ compare: (a, b) => a.due - b.due }).push(task);
    // @ts-expect-error: a task has no such field
    new ${name}<Task>(${limit}{ compare: (a, b) => a.nope - b.due });`,
  ),
  "comparators-of-scores": each(
    [...QUEUES, "TopN"],
    (name, limit) => `
    new ${name}<Task>(${limit}{ compare: (a, b) => b - a }).push(task, 5);
    new ${name}<string>(${limit}{ compare: (a, b) => a - b }).push("x", 1);
    // @ts-expect-error: the items are still tasks
    new ${name}<Task>(${limit}{ compare: (a, b) => b - a }).push("x", 5);
    // @ts-expect-error: with no comparator, the scores are numbers
    new ${name}<Task>(${limit}).push(task, "high");`,
  ),
  instanceof: each(
    CLASSES,
    (name) => `
    export function narrow${name}(x: ${name}<Task> | Task[]): void {
      if (x instanceof ${name}) { const queue: ${name}<Task> = x; }
      else { const list: Task[] = x; }
    }`,
  ),
  "typed-batches": each(
    QUEUES,
    (name) => `{
    const ids: Uint32Array = new ${name}({ items: "u32" }).popMany(3).items;
    const due: Uint32Array = new ${name}({ items: "u32", scores: "i64" }).popUntil(3n).items;
    // @ts-expect-error: without the option, they come in a plain array
    const numbers: Uint32Array = new ${name}<number>().popMany(3).items;
  }`,
  ),
  "other-entry-points": `
    import { connect } from "wasm-pqueue/net";
    import { RedisQueue } from "wasm-pqueue/redis";
    import { SharedQueue } from "wasm-pqueue/shared";
    export const shared = new SharedQueue({ maxSize: 8 });
    export const length: number = shared.length;
    export const remote = connect({ port: 1 });
    export type Stored = RedisQueue;`,
};

describe.each(["typescript50", "typescript5", "typescript"])("%s", (compiler) => {
  let errors = [];

  beforeAll(() => {
    const folder = join(inject("project"), `with-${compiler}`);
    const compilerOptions = {
      module: "node16",
      target: "es2022",
      strict: true,
      types: [],
      declaration: true,
      emitDeclarationOnly: true,
      outDir: "out",
    };
    const files = Object.entries(CASES).map(([name, code]) => [`${name}.ts`, PREAMBLE + code]);
    writeFiles(folder, {
      ...Object.fromEntries(files),
      "tsconfig.json": JSON.stringify({ compilerOptions }),
    });
    const tsc = join(ROOT, "node_modules", compiler, "bin/tsc");
    const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, "--pretty", "false"], {
      cwd: folder,
      encoding: "utf8",
    });
    errors = stdout.split("\n").filter((line) => line.includes("error TS"));
    if (status !== 0 && errors.length === 0) throw new Error(`tsc failed:\n${stdout}${stderr}`);
  });

  const isIn = (name, line) => line.startsWith(`${name}.ts(`);

  test.each(Object.keys(CASES))("compiles %s", (name) => {
    expect(errors.filter((line) => isIn(name, line))).toEqual([]);
  });

  test("finds no fault in the package's declarations", () => {
    const names = Object.keys(CASES);
    expect(errors.filter((line) => !names.some((name) => isIn(name, line)))).toEqual([]);
  });
});
