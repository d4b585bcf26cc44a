// Runs on the main thread of Node or of a page, and gives plain facts for the tests to judge.
import { SharedQueue } from "../../../src/shared/index.ts";

const delay = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const results = (workers) => Promise.all(workers.map((worker) => worker.next()));
const newGate = () => new Int32Array(new SharedArrayBuffer(4));
/** Long enough that no test passes thanks to a sleeper's periodic check of the lock. */
const NEVER = 2 ** 31 - 1;

async function failureOf(call) {
  try {
    await call();
  } catch ({ name, message }) {
    return { name, message };
  }
}

async function startWaiters(start, queue, count) {
  const waiters = times(count, () => start("wait", queue));
  await results(waiters);
  await delay(50);
  return waiters;
}

const SCENARIOS = {
  async moveItems(start, total) {
    const queue = new SharedQueue({ maxSize: 20_000, lockTimeoutMs: NEVER });
    const counts = new Uint8Array(new SharedArrayBuffer(total));
    const consumers = times(4, (at) => start(at ? "consume" : "consumeAsync", queue, { counts }));
    const share = total / 4;
    await results(
      times(4, (at) => start("produce", queue, { from: at * share, to: (at + 1) * share })),
    );
    queue.close();
    await results(consumers);
    return { once: counts.filter((count) => count === 1).length, left: queue.size };
  },

  async addUp(start, scores) {
    const queue = new SharedQueue({ maxSize: 10, scores });
    const as = scores === "i64" ? BigInt : Number;
    const workers = times(4, (at) =>
      start("add", queue, { rounds: 100_000, items: 10, delta: as(at + 1) }),
    );
    while (queue.isEmpty()) await delay(1);
    for (let round = 0; round < 100_000; round++) queue.update(round % 10, as(5));
    await results(workers);
    return { totals: [...queue.popMany(10).scores].map(Number), updates: queue.stats().updates };
  },

  async swapScores(start) {
    const queue = new SharedQueue({ maxSize: 1 });
    const sums = await results(
      times(4, (at) => start("swap", queue, { from: at * 250_000, to: (at + 1) * 250_000 })),
    );
    return sums.reduce((a, b) => a + b, queue.score(0));
  },

  async batches(start) {
    const queue = new SharedQueue({ maxSize: 9000 });
    return results(
      times(3, (at) => start("batches", queue, { first: at * 3000, length: 3000, rounds: 300 })),
    );
  },

  /** With one item in flight, a single lost wake-up stops the exchange. */
  async pingPong(start, { rounds, withoutWaitAsync }) {
    const [there, back] = times(2, () => new SharedQueue({ maxSize: 1, lockTimeoutMs: NEVER }));
    const echo = start("echo", there, { replies: back.handle });
    const { waitAsync } = Atomics;
    const { setTimeout } = globalThis;
    let polls = 0;
    let returned = 0;
    if (withoutWaitAsync) Atomics.waitAsync = undefined;
    globalThis.setTimeout = (callback, ms) => {
      if (ms < 100) polls++;
      return setTimeout(callback, ms);
    };
    try {
      for (let item = 0; item < rounds; item++) {
        const reply = back.popAsync();
        there.push(item, 1);
        if ((await reply)[0] === item) returned++;
      }
    } finally {
      Atomics.waitAsync = waitAsync;
      globalThis.setTimeout = setTimeout;
    }
    there.close();
    await echo.next();
    return { returned, polled: polls > 0 };
  },

  async closeOnWaiters(start) {
    const queue = new SharedQueue({ maxSize: 4, lockTimeoutMs: NEVER });
    const waiters = await startWaiters(start, queue, 3);
    const pending = times(2, () => queue.popAsync());
    queue.close();
    return [...(await results(waiters)).map(({ entry }) => entry), ...(await Promise.all(pending))];
  },

  async timeOut(start) {
    const queue = new SharedQueue({ maxSize: 4, lockTimeoutMs: NEVER });
    const waiter = start("wait", queue, { timeoutMs: 60 });
    await waiter.next();
    const blocking = await waiter.next();
    const began = performance.now();
    const entry = await queue.popAsync({ timeoutMs: 60 });
    const waitedMs = performance.now() - began;
    queue.push(1, 1);
    await delay(20);
    return { waits: [blocking, { entry, waitedMs }], size: queue.size };
  },

  async abort(start) {
    const queue = new SharedQueue({ maxSize: 4, lockTimeoutMs: NEVER });
    const controller = new AbortController();
    const aborted = failureOf(() => queue.popAsync({ signal: controller.signal }));
    const [waiter] = await startWaiters(start, queue, 1);
    controller.abort();
    queue.push(7, 1);
    return { failure: await aborted, entry: (await waiter.next()).entry };
  },

  async terminateWaiters(start) {
    const queue = new SharedQueue({ maxSize: 4, lockTimeoutMs: NEVER });
    const doomed = await startWaiters(start, queue, 2);
    const [survivor] = await startWaiters(start, queue, 1);
    await Promise.all(doomed.map((worker) => worker.terminate()));
    queue.push(7, 1);
    return (await survivor.next()).entry;
  },

  async terminateLockWaiter(start) {
    const queue = new SharedQueue({ maxSize: 5000, lockTimeoutMs: NEVER });
    const gate = newGate();
    await start("stall", queue, { gate }).next();
    const [doomed] = await startWaiters(start, queue, 1);
    const [survivor] = await startWaiters(start, queue, 1);
    await doomed.terminate();
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
    return (await survivor.next()).entry;
  },

  async terminateHolder(start) {
    const queue = new SharedQueue({ maxSize: 5000, lockTimeoutMs: 500 });
    const [sleeper] = await startWaiters(start, queue, 1);
    const sleepers = [failureOf(() => sleeper.next()), failureOf(() => queue.popAsync())];
    const holder = start("stall", queue, { gate: newGate() });
    await holder.next();
    await holder.terminate();
    // The sleepers must find out by themselves, before any other call does.
    const failures = await Promise.all(sleepers);
    for (const call of [
      () => queue.size,
      () => queue.peek(),
      () => queue.popEntry(),
      () => queue.push(1, 1),
      () => queue.update(1, 1),
      () => queue.has(1),
      () => queue.popMany(1),
      () => queue.stats(),
      () => queue.clear(),
      () => queue.close(),
    ]) {
      failures.push(await failureOf(call));
    }
    return failures;
  },

  async pauseHolder(start) {
    const queue = new SharedQueue({ maxSize: 5000, lockTimeoutMs: 100 });
    const gate = newGate();
    const holder = start("stall", queue, { gate });
    await holder.next();
    const began = performance.now();
    const failure = await failureOf(() => queue.push(4000, 1));
    const waitedMs = performance.now() - began;
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
    await holder.next();
    return { failure, waitedMs, size: queue.size, first: queue.peek() };
  },

  async longCall(start) {
    const queue = new SharedQueue({ maxSize: 3_000_000, lockTimeoutMs: 1000 });
    await start("crawl", queue, { length: 3_000_000, pauseMs: 150 }).next();
    return queue.size;
  },

  /** Gives for each try "locked", or whether the entries were whole and in order. */
  async terminateAnywhere(start, tries) {
    const ends = [];
    for (let round = 0; round < tries; round++) {
      const queue = new SharedQueue({ maxSize: 500, lockTimeoutMs: 20 });
      const worker = start("churn", queue);
      await worker.next();
      await delay(5);
      await worker.terminate();
      const failure = await failureOf(() => {
        const { items, scores } = queue.popMany(500);
        const isSorted = scores.every((score, at) => at === 0 || score <= scores[at - 1]);
        ends.push(isSorted && new Set(items).size === items.length ? "whole" : "damaged");
      });
      if (failure) ends.push(failure.name);
    }
    return ends;
  },

  popWaitHere: () => failureOf(() => new SharedQueue({ maxSize: 1 }).popWait(0)),
  create: () => failureOf(() => new SharedQueue({ maxSize: 1 })),
};

/** `spawn(onMessage)` starts a worker on worker.ts, and gives its `post` and `terminate`. */
export async function runScenario(spawn, name, argument) {
  const started = [];
  const start = (job, queue, args = {}) => {
    const messages = [];
    let wake: (() => void) | undefined;
    const { post, terminate } = spawn((message) => {
      messages.push(message);
      wake?.();
    });
    post({ job, handle: queue.handle, args });
    started.push(terminate);
    const next = async () => {
      while (messages.length === 0) {
        await new Promise((resolve) => {
          wake = resolve;
        });
      }
      const message = messages.shift();
      if (message?.failure) throw Object.assign(new Error(), message.failure);
      return message;
    };
    return { next, terminate };
  };
  try {
    return await SCENARIOS[name](start, argument);
  } finally {
    for (const terminate of started) terminate();
  }
}
