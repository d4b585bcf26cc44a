// What work() does on an AsyncQueue, and how it uses time. test/jobs/work.test.ts has all three queues.

import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { AsyncQueue, work } from "../../src/async/index.ts";
import { roundsUntilTimer } from "../support/starving.ts";

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const ignore = () => {};
const NOTHING = { ready: 0, delayed: 0, leased: 0, dead: 0 };

function holding(items, options) {
  const queue = new AsyncQueue(options);
  for (const item of items) queue.push(item, 1);
  return queue;
}

function failing() {
  throw new Error("failed");
}

test.each([
  [[{}, ignore], TypeError, "queue must be"],
  [[Promise.resolve(), ignore], TypeError, "[object Promise]"],
  [[undefined, ignore], TypeError, "queue must be"],
  [["queue", undefined], TypeError, "handler must be"],
  [["queue", ignore, { concurrency: 0 }], RangeError, "concurrency"],
  [["queue", ignore, { concurrency: Infinity }], RangeError, "concurrency"],
  [["queue", ignore, { leaseMs: 0 }], RangeError, "leaseMs"],
  [["queue", ignore, { maxAttempts: 1.5 }], RangeError, "maxAttempts"],
  [["queue", ignore, { backoffMs: 5 }], TypeError, "backoffMs"],
  [["queue", ignore, { onError: null }], TypeError, "onError"],
  [["queue", ignore, { signal: {} }], TypeError, "signal"],
  [["queue", ignore, { retries: 1 }], TypeError, 'Unknown option "retries"'],
  [["queue", ignore, new AbortController().signal], TypeError, "{ signal }"],
])("bad arguments %# are refused, and nothing is leased", async ([first, ...rest], Kind, text) => {
  const queue = holding("a");
  const error = await work(first === "queue" ? queue : first, ...rest).catch((reason) => reason);
  expect(error).toBeInstanceOf(Kind);
  expect(error.message).toContain(text);
  expect(queue.list("ready")).toEqual([{ item: "a", score: 1, attempts: 0 }]);
});

test("with a signal that has aborted, it leases nothing", async () => {
  const queue = holding("a");
  await work(queue, failing, { signal: AbortSignal.abort() });
  expect(queue.list("ready")).toEqual([{ item: "a", score: 1, attempts: 0 }]);
});

test("a timer runs beside a worker that never waits", async () => {
  const queue = holding("a");
  const stop = new AbortController();
  let runs = 0;
  setTimeout(() => stop.abort(), 10);
  await work(queue, () => void (++runs < 2e6 ? queue.push("a", 1) : stop.abort()), {
    signal: stop.signal,
  });
  expect(runs).toBeLessThan(2e6);
  const stopped = () => work(queue, ignore, { signal: stop.signal });
  expect(await roundsUntilTimer(stopped)).toBeLessThan(Infinity);
});

describe("on a fake clock", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
    vi.unstubAllGlobals();
  });

  async function finished(working) {
    const outcome = working.then(
      () => "resolved",
      (error) => error,
    );
    await vi.runAllTimersAsync();
    return outcome;
  }

  test("it drains a closed queue, delays and retries included, and leaves no timer", async () => {
    const queue = holding("ab");
    queue.push("c", 1, { delayMs: 5000 });
    queue.close();
    const ran = [];
    const handler = ({ item, attempts }) => {
      ran.push(item + attempts);
      if (item === "a" && attempts === 1) failing();
    };
    const working = work(queue, handler, { concurrency: 3, onError: ignore });
    await vi.advanceTimersByTimeAsync(5010);
    await working;
    expect([ran, queue.counts(), vi.getTimerCount()]).toEqual([
      ["a1", "b1", "a2", "c1"],
      NOTHING,
      0,
    ]);
  });

  test("the default back-off doubles from a second to a minute, less up to half", async () => {
    const queue = holding("a");
    queue.close();
    const times = [];
    const handler = () => failing(times.push(performance.now()));
    await finished(work(queue, handler, { maxAttempts: 10, onError: ignore }));
    const shares = [1, 2, 4, 8, 16, 32, 60, 60, 60].map(
      (seconds, at) => (times[at + 1] - times[at]) / (seconds * 1000),
    );
    expect(shares.filter((share) => !(share >= 0.5 && share <= 1.01))).toEqual([]);
    expect(new Set(shares).size).toBeGreaterThan(1);
  });

  test("a lease is 30 s by default, and is extended for as long as its handler runs", async () => {
    const queue = holding("ab");
    queue.close();
    const lease = vi.spyOn(queue, "lease");
    const aborted = [];
    const handler = ({ signal }) => sleep(3_600_000).then(() => aborted.push(signal.aborted));
    expect(await finished(work(queue, handler, { onError: failing }))).toBe("resolved");
    expect([aborted, lease.mock.calls[0][0].leaseMs]).toEqual([[false, false], 30_000]);
  });

  test("short jobs share one timer, and make no AbortController or listener", async () => {
    const queue = holding(Array(1000).keys());
    queue.close();
    const { signal } = new AbortController();
    const timers = vi.spyOn(globalThis, "setTimeout");
    const listen = vi.spyOn(EventTarget.prototype, "addEventListener");
    const unlisten = vi.spyOn(signal, "removeEventListener");
    let controllers = 0;
    const counted = { construct: (Class) => ++controllers && new Class() };
    vi.stubGlobal("AbortController", new Proxy(AbortController, counted));
    await work(queue, async () => {}, { concurrency: 4, signal });
    expect([queue.counts(), controllers, unlisten.mock.calls.length]).toEqual([NOTHING, 1, 1]);
    expect(timers.mock.calls.filter(([, ms]) => ms === 10_000)).toHaveLength(1);
    expect(listen.mock.calls.length).toBeLessThan(5);
  });

  test("by default, errors are logged with their job", async () => {
    const log = vi.spyOn(console, "error").mockImplementation(ignore);
    const queue = holding("a");
    queue.close();
    await finished(work(queue, failing, { maxAttempts: 1 }));
    expect(log.mock.calls).toEqual([
      ["wasm-pqueue: %s:", 'job "a", attempt 1', new Error("failed")],
    ]);
  });

  test.each([
    ["an onError that throws", { onError: () => failing(), backoffMs: () => 0 }, "failed"],
    ["an onError that rejects", { onError: async () => failing(), backoffMs: () => 9e9 }, "failed"],
    ["a backoffMs that throws", { onError: ignore, backoffMs: failing }, "failed"],
    ["a backoffMs that gives NaN", { onError: ignore, backoffMs: () => Number.NaN }, "is NaN"],
  ])("%s rejects it once the other job is done, and nothing is lost", async (_name, more, text) => {
    const queue = holding("ab");
    const handler = ({ item }) => (item === "a" ? Promise.reject("no") : sleep(1000));
    const error = await finished(work(queue, handler, { concurrency: 2, ...more }));
    expect(error.message).toContain(text);
    expect([queue.has("a"), queue.has("b"), queue.leased]).toEqual([true, false, 0]);
  });

  test("a queue that is disposed rejects it, and aborts the handler", async () => {
    const queue = holding("a");
    const handler = ({ signal }) =>
      new Promise((resolve) => signal.addEventListener("abort", resolve));
    setTimeout(() => queue.dispose(), 100);
    const error = await finished(work(queue, handler, { onError: ignore }));
    expect(error.message).toContain("disposed");
  });

  test("a handler that blocks past its lease is reported, and its signal is aborted", async () => {
    const queue = holding("a");
    queue.close();
    const told = [];
    const onError = (error, { signal }) => told.push([error.message, signal.reason === error]);
    const handler = () =>
      void vi.spyOn(performance, "now").mockReturnValue(performance.now() + 101);
    await work(queue, handler, { leaseMs: 100, maxAttempts: 1, onError });
    expect(told).toEqual([['The lease of "a" was lost, so the job may run again', true]]);
  });

  test("a lease that cannot be confirmed aborts its handler when it runs out", async () => {
    const stop = new AbortController();
    const lease = { item: "a", attempts: 1, extend: () => new Promise(ignore), ack: () => true };
    const start = performance.now();
    let lostAfter = 0;
    const handler = async ({ signal }) => {
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
      lostAfter = performance.now() - start;
      stop.abort();
    };
    const options = { leaseMs: 900, onError: ignore, signal: stop.signal };
    await finished(work({ lease: async () => lease }, handler, options));
    expect(lostAfter).toBe(900);
  });

  test("a last attempt that arrives after the abort runs, if it cannot be put back", async () => {
    const queue = holding("a", { maxSize: 1 });
    const stop = new AbortController();
    const handler = vi.fn();
    const working = work(queue, handler, { maxAttempts: 1, signal: stop.signal });
    stop.abort();
    await working;
    expect([handler.mock.calls.length, queue.counts()]).toEqual([1, NOTHING]);
  });
});
