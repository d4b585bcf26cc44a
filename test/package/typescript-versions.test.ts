// What users write, under each compiler they may have, with declarations on and no skipLibCheck.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { ROOT } from "../docs/support/markdown.ts";
import { writeFiles } from "./support/project.ts";

const QUEUES = ["Heap", "AddressableHeap", "PriorityQueue", "DoubleEndedHeap", "DoubleEndedQueue"];
const CLASSES = [...QUEUES, "TopN", "MedianHeap"];

/** The code once for each class. `limit` is what comes before the options. */
const each = (names, code) =>
  names.map((name) => code(name, name === "TopN" ? "3, " : "")).join("\n");

const PREAMBLE = `
  import { ${CLASSES} } from "wasm-pqueue";
  import { AsyncQueue } from "wasm-pqueue/async";
  export interface Task { due: number }
  declare const task: Task;
  declare const byDue: (a: Task, b: Task) => number;`;

/** Each of the options, as a value that may be `undefined`. */
const perhaps = (options) =>
  Object.entries(options).map(([name, value]) => `${name}: perhaps(${value})`);
const SCORE_OPTIONS = { capacity: 8, engine: '"js"', scores: '"u32"' };
const TOP_OPTIONS = { ...SCORE_OPTIONS, order: '"min"', items: '"any"', scoreOf: "() => 1" };
const QUEUE_OPTIONS = { ...TOP_OPTIONS, maxSize: 8, ties: '"lifo"' };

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
    [...CLASSES, "AsyncQueue"],
    (name, limit) => `
    new ${name}<Task>(${limit}{ compare: (a, b) => a.due - b.due }).push(task);
    // @ts-expect-error: a task has no such field
    new ${name}<Task>(${limit}{ compare: (a, b) => a.nope - b.due });`,
  ),
  "comparators-of-scores": each(
    [...QUEUES, "TopN", "AsyncQueue"],
    (name, limit) => `
    new ${name}<Task>(${limit}{ compare: (a, b) => b - a }).push(task, 5);
    new ${name}<string>(${limit}{ compare: (a, b) => a - b }).push("x", 1);
    // @ts-expect-error: the items are still tasks
    new ${name}<Task>(${limit}{ compare: (a, b) => b - a }).push("x", 5);
    // @ts-expect-error: with no comparator, the scores are numbers
    new ${name}<Task>(${limit}).push(task, "high");`,
  ),
  "comparators-that-name-their-type": each([...QUEUES, "TopN", "AsyncQueue"], (name, limit) => {
    const pop = name === "TopN" ? "popWorst()" : "pop()";
    return `
    export const tasks${name} = new ${name}(${limit}{ order: "min", compare: (a: Task, b: Task) => a.due - b.due });
    tasks${name}.push(task);
    export const due${name}: number | undefined = tasks${name}.${pop}?.due;
    // @ts-expect-error: a task has no such field
    tasks${name}.${pop}?.nope;
    export const named${name}: ${name}<Task, Task> = tasks${name};
    export const word${name}: string | undefined = new ${name}(${limit}{ compare: (a: string, b: string) => a.localeCompare(b) }).${pop};
    new ${name}(${limit}{ compare: byDue }).push("scored by a task", task);
    export const labels${name}: ${name}<string, Task> = new ${name}(${limit}{ compare: byDue });
    // @ts-expect-error: the scores are tasks
    new ${name}(${limit}{ compare: byDue }).push("x", 5);
    // @ts-expect-error: there is no such option
    new ${name}(${limit}{ compare: byDue, oder: "min" });`;
  }),
  "comparators-in-other-calls": `
    ${each(QUEUES, (name) => `${name}.fromJSON({}, { compare: byDue }).pop()?.due;`)}
    ${each(QUEUES, (name) => `for (const [item] of new ${name}({ compare: byDue })) item.due;`)}
    ${each(QUEUES, (name) => `new ${name}({ compare: byDue }).clone().popMany(1).items[0].due;`)}
    new MedianHeap({ compare: byDue }).middle()?.[0].due;`,
  "generic-batches": each(
    [...QUEUES, "AsyncQueue"],
    (name) => `
    export function expire${name}<K extends object, S extends string>(queue: ${name}<K, S>, map: Map<K, S>, limit: S) {
      const { items, scores } = queue.${name === "AsyncQueue" ? "popMany(5)" : "popUntil(limit)"};
      for (const key of items) map.delete(key);
      map.set(items[0], scores[0]);
      const keys: K[] = queue.popMany(5).items;
      return keys;
    }
    export const mixed${name}: (string | number)[] = new ${name}<string | number>().popMany(1).items;`,
  ),
  "unconstrained-batches": `
    import type { List } from "wasm-pqueue";
    import type { SharedQueue } from "wasm-pqueue/shared";
    ${each(
      [...QUEUES, "AsyncQueue"],
      (name) => `
    export function read${name}<T, S>(queue: ${name}<T, S>): [T[], S[], T, T[]] {
      const items: T[] = [...queue.popMany(2).items];
      for (const item of queue.popMany(2).items) items.push(item);
      // @ts-expect-error: it may be a typed array
      queue.popMany(2).items.push(items[0]);
      return [items, [...queue.popMany(2).scores], queue.popMany(1).items[0], Array.from(queue.popMany(2).items)];
    }
    export const ids${name} = <T extends number>(queue: ${name}<T>): T[] => [...queue.popMany(2).items];`,
    )}
    export const scores = <S extends number | bigint>(queue: SharedQueue<S>): S[] => [...queue.popMany(2).scores];
    export const branded: List<number & { brand: "id" }> = new Uint32Array(1);`,
  "options-that-may-be-undefined": `
    import { topN } from "wasm-pqueue";
    import { connect, createServer } from "wasm-pqueue/net";
    import { type RedisClientLike, RedisQueue } from "wasm-pqueue/redis";
    import { SharedQueue } from "wasm-pqueue/shared";
    declare function perhaps<const Value>(value: Value): Value | undefined;
    declare const client: RedisClientLike;
    ${each([...QUEUES, "AsyncQueue"], (name) => `new ${name}<string>({ ${perhaps(QUEUE_OPTIONS)} }).push("a", 1);`)}
    ${each(QUEUES, (name) => `${name}.from([["a", 1]], { ${perhaps(QUEUE_OPTIONS)} });`)}
    ${each(CLASSES, (name, limit) => `new ${name}(${limit}{ compare: perhaps(byDue) });`)}
    export const ids: Uint32Array = new Heap({ items: "u32", capacity: perhaps(8) }).popMany(1).items;
    new TopN<string>(3, { ${perhaps(TOP_OPTIONS)} });
    topN(["a"], 3, { ${perhaps(TOP_OPTIONS)} });
    new MedianHeap({ ${perhaps({ ...SCORE_OPTIONS, window: 3, limit: 3 })} });
    export const shared: SharedQueue<number> = new SharedQueue({
      maxSize: 8, ${perhaps({ order: '"min"', scores: '"u32"', items: '"u32"', lockTimeoutMs: 9 })},
    });
    const wait = { timeoutMs: perhaps(1), signal: perhaps(new AbortController().signal) };
    shared.popAsync(wait);
    new AsyncQueue().lease({ ...wait, leaseMs: 1 });
    new AsyncQueue().pushAsync("a", 1, { ...wait, delayMs: perhaps(1) });
    const address = { ${perhaps({ host: '"h"', port: 1, password: '"p"', tls: "{}" })} };
    connect({ ...address, ${perhaps({ timeoutMs: 1, reconnect: true })} });
    createServer({
      ...address,
      ${perhaps({ dialect: '"pqueue"', file: '"f"', queue: 'new RedisQueue(client, "q")' })},
      ${perhaps({ maxLineLength: 1, maxConnections: 1, maxEntries: 1, syncSeconds: 1 })},
      ${perhaps({ onWarning: "() => {}", onError: "() => {}", onDebug: "() => {}" })},
    });
    new RedisQueue(client, "q", { ${perhaps({ timeoutMs: 1, maxSize: 1 })} });`,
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

const SETUPS = ["typescript50", "typescript5", "typescript"].flatMap((compiler) => [
  [compiler, false],
  [compiler, true],
]);

describe.each(SETUPS)("%s, exact optional properties: %s", (compiler, isExact) => {
  let errors = [];

  beforeAll(() => {
    const folder = join(inject("project"), `with-${compiler}-${isExact}`);
    const compilerOptions = {
      module: "node16",
      target: "es2022",
      strict: true,
      exactOptionalPropertyTypes: isExact,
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
