// TypeScript that compiled against the releases in `writtenFor`, or against all of them.

import { QUEUES } from "./support/kit.mjs";
import { FIRST, SECOND, THIRD } from "./support/releases.mjs";

const REMOTE_QUEUE_MEMBERS = `
  async update(item: string, amount: bigint | number) {}
  async next() { return "a"; }
  async peek() { return undefined; }
  async score(item: string) { return 1n; }
  async stats() { return { uptime: 0, version: "1", updates: 0, items: 0, pools: 0 }; }
  async close() {}`;

export const PREAMBLE = `
  import { ${QUEUES}, MedianHeap, TopN, topN } from "wasm-pqueue";
  import type * as pq from "wasm-pqueue";
  interface Task { due: number }
  declare const task: Task;
  declare const byDue: (a: Task, b: Task) => number;
`;

const forQueues = (code) => QUEUES.map((name) => `{${code(name)}}`).join("\n");

export const TYPE_SAMPLES = {
  "options-decide-types": {
    code: forQueues(
      (name) => `
      const id: number | undefined = new ${name}({ items: "u32" }).pop();
      const total: bigint | undefined = new ${name}<string>({ scores: "i64" }).peekScore();
      const next: Task | undefined = new ${name}({ scoreOf: (each: Task) => each.due }).pop();
      const entries: pq.Entry<string>[] = [...${name}.from(new Map([["a", 1]]))];
      const restored: ${name}<string> = ${name}.fromJSON<string>({});
      let ids = ${name}.fromBytes(new Uint8Array());
      ids = new ${name}<number>();
      // @ts-expect-error: the scores are numbers
      new ${name}<string>().push("a", 1n);`,
    ),
  },
  comparators: {
    code: forQueues(
      (name) => `
      new ${name}<Task, Task>({ compare: (a, b) => a.due - b.due }).push(task);
      new ${name}<Task>({ compare: (a, b) => a - b }).push(task, 1);
      new ${name}({ compare: (a, b) => a - b }).push(task, 1);
      new ${name}({ compare: byDue }).push("label", task);
      new ${name}({ compare: byDue }).pushMany(["label"], [task]);
      new ${name}({ compare: byDue }).pop() as Task;
      new ${name}({ compare: (a: number, b: number) => a - b }).pop() as Task;
      new ${name}({ compare: (a: Date, b: Date) => +a - +b }).pop() as string;
      new ${name}({ compare: (a: number[], b: number[]) => a[0] - b[0] }).pop() === "a";
      new ${name}({ compare: byDue, items: "u32" }).pop()?.toFixed();
      const labels: ${name}<string, Task> = new ${name}({ compare: byDue });
      const tasks: ${name}<Task, Task> = new ${name}({ compare: (a, b) => a.due - b.due });
      const loose: ${name}<unknown, Task> = new ${name}({ compare: byDue });
      const make = <T>(compare: pq.Comparator<T>): ${name}<T, T> => new ${name}({ compare });`,
    ),
  },
  "generic-code": {
    code: forQueues(
      (name) => `
      const make = <I, S>(options: pq.QueueOptions<I, S>): ${name}<I, S> => new ${name}(options);
      const take = <I, S>(queue: ${name}<I, S>): pq.Batch<I, S> => queue.popMany(1);
      const list = <I>(queue: ${name}<I>): pq.List<I> => queue.popUntil(1).items;
      const size = <I>(queue: ${name}<I>): number => queue.popMany(1).items.length;
      const batch: pq.Batch<number> = new ${name}({ items: "u32" }).popMany(1);
      const made: pq.Batch<string> = { items: ["a"], scores: new Float64Array(1) };
      const wider: pq.Batch<unknown> = new ${name}<string>().popMany(1);
      const queues: ${name}<unknown>[] = [new ${name}<string>(), new ${name}<Task>()];
      type ItemOf<Queue> = Queue extends ${name}<infer Item, infer _Score> ? Item : never;
      const item: ItemOf<${name}<Task>> = task;
      type Listed<Some> = Some extends pq.Batch<infer Item> ? Item : never;
      const listed: Listed<pq.Batch<Task>> = task;
      const instance: InstanceType<typeof ${name}> = new ${name}();
      const options: ConstructorParameters<typeof ${name}>[0] = { order: "min" };`,
    ),
  },
  "required-options": {
    code: `
      import type { ConnectOptions, ServerOptions } from "wasm-pqueue/net";
      import type { RedisQueueOptions } from "wasm-pqueue/redis";
      import type { SharedQueueOptions } from "wasm-pqueue/shared";
      declare function filledIn<Options>(): Required<Options>[keyof Options];
      const values: {}[] = [
        filledIn<pq.QueueOptions>(), filledIn<pq.TopNOptions>(), filledIn<pq.MedianOptions>(),
        filledIn<ConnectOptions>(), filledIn<ServerOptions>(),
        filledIn<RedisQueueOptions>(), filledIn<SharedQueueOptions>(),
      ];`,
  },
  "forwarded-arguments": {
    code: `
      import { SharedQueue, type SharedQueueOptions } from "wasm-pqueue/shared";
      declare function argumentsOf<Class extends new (...args: any) => any>(of: Class): ConstructorParameters<Class>;
      const shared: SharedQueueOptions = argumentsOf(SharedQueue)[0];
      const top: pq.TopNOptions<unknown, unknown> | undefined = argumentsOf(TopN)[1];
      const median: pq.MedianOptions<unknown> | undefined = argumentsOf(MedianHeap)[0];
      ${forQueues(
        (name) =>
          `const options: pq.QueueOptions<unknown, unknown> | undefined = argumentsOf(${name})[0];`,
      )}`,
  },
  "forwarded-call-options": {
    code: `
      import { connect, createServer, type ConnectOptions, type ServerOptions } from "wasm-pqueue/net";
      import { RedisQueue, type RedisQueueOptions } from "wasm-pqueue/redis";
      declare function argumentsOf<Call extends (...args: any) => any>(of: Call): Parameters<Call>;
      declare const forRedis: ConstructorParameters<typeof RedisQueue>;
      const client: ConnectOptions | undefined = argumentsOf(connect)[0];
      const server: ServerOptions | undefined = argumentsOf(createServer)[0];
      const redis: RedisQueueOptions | undefined = forRedis[2];
      const top: pq.TopNOptions<unknown, unknown> | undefined = argumentsOf(topN)[2];
      ${forQueues(
        (name) => `
      const restored: pq.QueueOptions<unknown, unknown> | undefined = argumentsOf(${name}.fromJSON)[1];
      const filled: pq.QueueOptions<unknown, unknown> | undefined = argumentsOf(${name}.from)[1];`,
      )}`,
  },
  "options-in-a-variable": {
    code: `
      declare const options: pq.QueueOptions<Task, bigint>;
      declare const ranked: pq.TopNOptions<"a" | "b", 1 | 2>;
      declare const dated: pq.MedianOptions<Date>;
      const best = new TopN(3, ranked);
      const entries: ["a" | "b", 1 | 2][] = [...best];
      const middle = new MedianHeap(dated).middle()?.[0].getTime();
      ${forQueues(
        (name) => `
      const queue = new ${name}(options);
      const entry: [Task, bigint] | undefined = queue.popEntry();`,
      )}`,
  },
  subclasses: {
    code: forQueues(
      (name) => `
      class Counting<Item> extends ${name}<Item, number> {
        pops = 0;
        constructor(options?: pq.QueueOptions<Item>) { super(options); }
        override pop(): Item | undefined { this.pops++; return super.pop(); }
        override popMany(count: number): pq.Batch<Item> { return super.popMany(count); }
        override get size(): number { return super.size; }
      }
      const pops: number = new Counting<Task>().clone().pops;
      class Tasks extends ${name}<Task, Task> { constructor() { super({ compare: byDue }); } }`,
    ),
  },
  "any-queue-as-an-argument": {
    code: forQueues(
      (name) => `
      const put = (queue: Parameters<${name}<string>["append"]>[0]): number | undefined =>
        queue.push("a", 1);
      put(new ${name}<string>());
      new Heap<string>().equals(new ${name}<string>());`,
    ),
  },
  "a-queue-constructor": {
    writtenFor: [SECOND, THIRD],
    code: `
      const put = <Name extends "Heap" | "PriorityQueue">(Queue: pq.QueueConstructor<Name>) => {
        const previous: number | undefined = new Queue<string>().push("a", 1);
      };
      put(Heap);
      put(PriorityQueue);`,
  },
  "a-length-field": {
    writtenFor: [FIRST, THIRD],
    code: forQueues((name) => `class Road extends ${name}<string, number> { length = 4; }`),
  },
  "a-length-getter": {
    code: forQueues(
      (name) =>
        `class Sized extends ${name}<string, number> { get length() { return this.size; } }`,
    ),
  },
  "other-classes": {
    code: `
      const ends: pq.BothEnds<string>[] = [new DoubleEndedHeap<string>(), new DoubleEndedQueue<string>()];
      const update: pq.Update = new PriorityQueue<string>().update("a", 1);
      const stats: pq.Stats = new PriorityQueue().stats();
      const snapshot: pq.JsonSnapshot = new Heap().toJSON();
      const fallen: string | undefined = new TopN<string>(3).push("a", 1);
      new TopN(3, { compare: byDue }).push("label", task);
      const best: Task[] = topN([task], 1, { scoreOf: (each) => each.due });
      const middle: [bigint, bigint] | undefined = new MedianHeap({ scores: "i64" }).middle();
      class Latency extends MedianHeap<number> {}
      class Best extends TopN<string, number> {}`,
  },
  "other-entry-points": {
    code: `
      import { connect, createServer, type RemoteQueue, type ServerOptions } from "wasm-pqueue/net";
      import { type RedisClientLike, RedisQueue } from "wasm-pqueue/redis";
      import { SharedQueue, type SharedQueueHandle } from "wasm-pqueue/shared";
      declare const client: RedisClientLike;
      const handle: SharedQueueHandle<bigint> = new SharedQueue({ maxSize: 8, scores: "i64" }).handle;
      const score: bigint | undefined = SharedQueue.attach(handle).peekScore();
      const remote: RemoteQueue[] = [await connect({ port: 1 }), new RedisQueue(client, "q")];
      const options: ServerOptions = { port: 0, queue: remote[1], onError: (error) => error.message };
      const port: number = (await createServer(options)).port;`,
  },
  "a-remote-queue-of-ones-own": {
    code: `
      import { createServer, type RemoteQueue } from "wasm-pqueue/net";
      class Own implements RemoteQueue { ${REMOTE_QUEUE_MEMBERS} }
      await createServer({ queue: new Own() });`,
  },
  "a-job-queue-of-ones-own": {
    writtenFor: [SECOND, THIRD],
    code: `
      import { connect, createServer, type JobQueue, type RemoteLease } from "wasm-pqueue/net";
      const yes = async () => true;
      const lease: RemoteLease = { item: "a", score: 1n, token: "t", ack: yes, release: yes, extend: yes };
      class Own implements JobQueue {
        ${REMOTE_QUEUE_MEMBERS}
        async push(item: string, score: bigint | number, options?: { delayMs?: number }) {}
        async popAsync(options?: { timeoutMs?: number; signal?: AbortSignal }) { return undefined; }
        async lease(options: { leaseMs: number; timeoutMs?: number; signal?: AbortSignal }) { return lease; }
        remove = yes; ack = yes; release = yes; extend = yes;
        list(): string[] { return []; }
      }
      const queues: JobQueue[] = [new Own(), await connect()];
      await createServer({ queue: new Own() });`,
  },
  "later-additions": {
    writtenFor: [SECOND, THIRD],
    code: `
      import { AsyncQueue, type Lease } from "wasm-pqueue/async";
      const lease: Lease<string, number> | undefined = await new AsyncQueue<string>().lease({ leaseMs: 1 });
      new AsyncQueue<Task>({ compare: (a, b) => a - b }).push(task, 1);
      new AsyncQueue({ compare: byDue }).push("label", task);
      class Jobs<Item> extends AsyncQueue<Item, number> {}
      declare const forwarded: ConstructorParameters<typeof AsyncQueue>;
      const options: pq.QueueOptions<unknown, unknown> | undefined = forwarded[0];
      ${forQueues(
        (name) => `
      const ids: Uint32Array = new ${name}({ items: "u32", ties: "lifo" }).popMany(1).items;
      const next: Task | undefined = new ${name}<Task>({ compare: (a, b) => a.due - b.due }).pop();
      const length: number = ${name}.fromItems([1]).length;`,
      )}`,
  },
};
