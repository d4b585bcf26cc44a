// wasm-pqueue/async.

import PQueue from "p-queue";
import { AsyncQueue, PQueueQueue } from "wasm-pqueue/async";
import { median } from "../results.ts";
import { ensure, mapValues, OURS } from "../suite.ts";
import { makeScores } from "../workloads/inputs.ts";
import { boxed } from "./every-call.ts";
import { type Figures, type Probe, SIZE, SIZE_LABEL } from "./probe.ts";

const PHASE_MS = 300;
const PRIORITIES = 10;
const HAND_OVERS = 20_000;
/** Longer than it takes to push them all. */
const DUE_AFTER_MS = 4000;

/** Warms up, then gives the median nanoseconds for one of a run's `units`. */
async function timeAsync(units: number, run: () => Promise<void>): Promise<number> {
  const phase = async (): Promise<number> => {
    const times: number[] = [];
    for (const end = performance.now() + PHASE_MS; performance.now() < end; ) {
      const start = performance.now();
      await run();
      times.push(performance.now() - start);
    }
    return (median(times) * 1e6) / units;
  };
  await phase();
  return phase();
}

function throughPool(options: object, tasks: number): Promise<number> {
  const priorities = makeScores("u32", tasks, PRIORITIES);
  return timeAsync(tasks, async () => {
    const pool = new PQueue({ concurrency: 1, autoStart: false, ...options });
    const ran: number[] = [];
    for (let id = 0; id < tasks; id++) pool.add(() => ran.push(id), { priority: priorities[id] });
    await pool.start().onIdle();
    const rank = (id: number): number => id - tasks * priorities[id];
    const isInOrder = ran.every((id, at) => at === 0 || rank(ran[at - 1]) < rank(id));
    ensure(isInOrder && ran.length === tasks, "every task, by priority and then by age");
  });
}

export const P_QUEUE: Probe = {
  id: "p-queue",
  title: "p-queue, ten mixed priorities: ns for a task, by how many wait",
  ratio: { label: "our speed over its own", of: "its own queue", to: OURS },
  scenarios: [100, 10_000, 100_000].map((tasks) => {
    const label = tasks.toLocaleString("en-US");
    const queues = { [OURS]: { queueClass: PQueueQueue }, "its own queue": {} };
    return {
      label,
      contenders: mapValues(queues, (options) => async () => ({
        [label]: await throughPool(options, tasks),
      })),
    };
  }),
};

async function bareAwaits(): Promise<number> {
  let sum = 0;
  for (let id = 0; id < HAND_OVERS; id++) sum += await Promise.resolve(id);
  return sum;
}

async function handOvers(queue: AsyncQueue<number>): Promise<number> {
  let sum = 0;
  for (let id = 0; id < HAND_OVERS; id++) {
    const waiting = queue.popAsync();
    queue.push(id, 1);
    sum += (await waiting)?.[0] ?? Number.NaN;
  }
  return sum;
}

async function timeSums(run: () => Promise<number>): Promise<Figures> {
  const expected = (HAND_OVERS * (HAND_OVERS - 1)) / 2;
  return { ns: await timeAsync(HAND_OVERS, async () => ensure((await run()) === expected, "all")) };
}

const HANDED = "popAsync, push and await";
const BARE = "a bare await";

export const HAND_OVER: Probe = {
  id: "hand-over",
  title: "AsyncQueue: handing an entry to a call that waits",
  ratio: { label: "cost over a bare await", of: HANDED, to: BARE },
  scenarios: [
    {
      label: "one consumer",
      contenders: {
        [HANDED]() {
          const queue = new AsyncQueue<number>();
          return timeSums(() => handOvers(queue));
        },
        [BARE]: () => timeSums(bareAwaits),
      },
    },
  ],
};

function leasing(makeItem: (id: number) => unknown, size: number): Promise<number> {
  const queue = new AsyncQueue();
  const scores = makeScores("u32", size);
  const items = boxed(size, makeItem);
  return timeAsync(size, async () => {
    for (let id = 0; id < size; id++) queue.push(items[id], scores[id]);
    for (let left = size, last = Infinity; left > 0; left--) {
      const lease = await queue.lease({ leaseMs: 30_000 });
      ensure(lease !== undefined && lease.score <= last && lease.ack(), "every entry, in order");
      last = lease?.score as number;
    }
  });
}

export const LEASING: Probe = {
  id: "leasing",
  title: "AsyncQueue: ns for a push, a lease and its ack, by entries",
  scenarios: [1000, 100_000].map((size) => {
    const label = size.toLocaleString("en-US");
    const kinds = { integers: (id: number) => id, strings: (id: number) => `job-${id}` };
    return {
      label,
      contenders: mapValues(kinds, (makeItem) => async () => ({
        [label]: await leasing(makeItem, size),
      })),
    };
  }),
};

const LONGEST_WAIT = "longest wait of the event loop, ms";

async function fallingDue(
  makeItem: (id: number) => unknown,
  isConsumed: boolean,
): Promise<Figures> {
  const queue = new AsyncQueue();
  const scores = makeScores("u32", SIZE);
  const items = boxed(SIZE, makeItem);
  const due = performance.now() + DUE_AFTER_MS;
  for (let id = 0; id < SIZE; id++) {
    queue.push(items[id], scores[id], { delayMs: Math.max(due - performance.now(), 1) });
  }
  globalThis.gc?.();
  ensure(queue.delayed === SIZE, "nothing to be due yet");
  queue.close();
  let taken = 0;
  const consume = async (): Promise<void> => {
    for await (const _entry of queue) taken++;
  };
  if (isConsumed) consume();
  await new Promise((resolve) => setTimeout(resolve, due - performance.now() - 20));
  let longest = 0;
  for (let last = performance.now(), isDone = false; !isDone; ) {
    isDone = queue.delayed === 0;
    await new Promise(setImmediate);
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  }
  ensure(taken + queue.size === SIZE, "every entry");
  return { [LONGEST_WAIT]: longest };
}

export const FALLING_DUE: Probe = {
  id: "falling-due",
  title: "AsyncQueue: a million delayed entries fall due together",
  bestOfRounds: [LONGEST_WAIT],
  scenarios: [
    {
      label: SIZE_LABEL,
      contenders: {
        integers: () => fallingDue((id) => id, false),
        strings: () => fallingDue((id) => `job-${id}`, false),
        "strings, with a consumer": () => fallingDue((id) => `job-${id}`, true),
        objects: () => fallingDue((id) => ({ id }), false),
      },
    },
  ],
};
