import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { AsyncQueue, QueueClosedError, QueueFullError } from "../../src/async/index.ts";

const LONG = { leaseMs: 1e6 };
const NONE = { ready: 0, delayed: 0, leased: 0, dead: 0 };

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function pushAndLease(queue, item, score, options = LONG) {
  queue.push(item, score);
  return queue.lease(options);
}

async function withDead(options) {
  const queue = new AsyncQueue(options);
  (await pushAndLease(queue, "a", 5)).fail();
  return queue;
}

describe("attempts", () => {
  test.each([
    ["is released", (lease) => lease.release({ delayMs: 10 })],
    ["runs out", () => {}],
  ])("an entry dies when its last lease %s", async (_how, end) => {
    const queue = new AsyncQueue();
    queue.push("a", 5);
    for (const attempts of [1, 2, 3]) {
      const lease = await queue.lease({ leaseMs: 10, maxAttempts: 3 });
      expect(lease.attempts).toBe(attempts);
      end(lease);
      vi.advanceTimersByTime(10);
    }
    expect(queue.counts()).toEqual({ ...NONE, dead: 1 });
    expect(queue.list("dead")).toEqual([{ item: "a", score: 5, attempts: 3 }]);
  });

  test.each([
    ["push", 1, (queue) => queue.push("a", 1)],
    ["pushAsync", 1, (queue) => queue.pushAsync("a", 1)],
    ["update", 2, (queue) => queue.update("a", 1)],
    ["change", 2, (queue) => queue.change("a", 1)],
    ["pop, then update", 1, (queue) => [queue.pop(), queue.update("a", 1)]],
    ["popMany, then update", 1, (queue) => [queue.popMany(1), queue.update("a", 1)]],
    ["remove, then update", 1, (queue) => [queue.remove("a"), queue.update("a", 1)]],
    ["clear, then update", 1, (queue) => [queue.clear(), queue.update("a", 1)]],
  ])("after a release and %s, the next is attempt %i", async (_name, attempts, act) => {
    const queue = new AsyncQueue();
    (await pushAndLease(queue, "a", 5)).release();
    await act(queue);
    expect((await queue.lease(LONG)).attempts).toBe(attempts);
  });

  test("a lease that has ended cannot fail", async () => {
    const queue = new AsyncQueue();
    const lease = await pushAndLease(queue, "a", 5);
    expect([lease.release(), lease.fail()]).toEqual([true, false]);
    expect(queue.counts()).toEqual({ ...NONE, ready: 1 });
  });
});

describe("a dead entry", () => {
  test("is hidden from reads, changes and pops", async () => {
    const queue = await withDead();
    expect(queue.has("a")).toBe(false);
    for (const result of [queue.score("a"), queue.change("a", 1), queue.peek(), queue.pop()]) {
      expect(result).toBeUndefined();
    }
    expect(queue.counts()).toEqual({ ...NONE, dead: 1 });
  });

  test.each([
    ["push", ["a", 1], undefined, [{ item: "a", score: 1, attempts: 0 }]],
    ["update", ["a", 1], { previous: undefined, score: 1 }, [{ item: "a", score: 1, attempts: 0 }]],
    ["revive", ["a"], true, [{ item: "a", score: 5, attempts: 0 }]],
    ["remove", ["a"], 5, []],
    ["clear", [], undefined, []],
  ])("goes with %s, even in a full queue", async (method, args, result, ready) => {
    const queue = await withDead({ maxSize: 1 });
    expect(() => queue.push("b", 1)).toThrow(QueueFullError);
    expect(queue[method](...args)).toEqual(result);
    expect([queue.list("ready"), queue.list("dead")]).toEqual([ready, []]);
  });

  test("is revived once, for a call that waits", async () => {
    const queue = await withDead();
    const popped = queue.popAsync();
    expect([queue.revive("a"), queue.revive("a")]).toEqual([true, false]);
    expect(await popped).toEqual(["a", 5]);
  });

  test("keeps no call on a closed queue waiting, and stays dead there", async () => {
    const queue = new AsyncQueue();
    const lease = await pushAndLease(queue, "a", 5);
    const popped = queue.popAsync();
    queue.close();
    lease.fail();
    expect(await popped).toBeUndefined();
    expect(() => queue.revive("a")).toThrow(QueueClosedError);
    expect(queue.counts()).toEqual({ ...NONE, dead: 1 });
  });

  test.each([
    ["release", "ready", ["b"]],
    ["fail", "dead", ["b", "a"]],
  ])("merges with a lease of its item on %s", async (end, state, dead) => {
    const queue = new AsyncQueue();
    (await pushAndLease(queue, "a", 1)).release();
    const second = await queue.lease(LONG);
    (await pushAndLease(queue, "a", 9)).fail();
    (await pushAndLease(queue, "b", 1)).fail();
    second[end]();
    expect(queue.list(state).at(-1)).toEqual({ item: "a", score: 9, attempts: 2 });
    expect(queue.list("dead").map(({ item }) => item)).toEqual(dead);
  });

  test("is not made of an item that is queued again", async () => {
    const queue = new AsyncQueue();
    const lease = await pushAndLease(queue, "a", 9);
    queue.push("a", 1);
    expect(lease.fail()).toBe(true);
    expect(queue.list("ready")).toEqual([{ item: "a", score: 1, attempts: 0 }]);
    expect(queue.counts()).toEqual({ ...NONE, ready: 1 });
  });
});

test("list gives 1,000 entries unless it is told otherwise, and takes none", () => {
  const queue = new AsyncQueue();
  for (let id = 0; id < 1001; id++) queue.push(id, id);
  const lengths = [undefined, 0, 2, Infinity].map((limit) => queue.list("ready", limit).length);
  expect([...lengths, queue.size]).toEqual([1000, 0, 2, 1001, 1001]);
});

test.each([
  ["list", ["done"], RangeError, "state"],
  ["list", [], TypeError, "state"],
  ["list", ["dead", -1], RangeError, "limit"],
  ["list", ["dead", "1"], TypeError, "limit"],
  ["lease", [{ ...LONG, maxAttempts: 0 }], RangeError, "maxAttempts"],
  ["lease", [{ ...LONG, maxAttempts: 1.5 }], RangeError, "maxAttempts"],
  ["lease", [{ ...LONG, maxAttempts: "3" }], TypeError, "maxAttempts"],
  ["revive", [], TypeError, "item"],
  ["remove", [], TypeError, "item"],
  ["push", ["a", Number.NaN], RangeError, "score"],
  ["update", ["a", "1"], TypeError, "delta"],
  ["onIdle", [{ timeoutMs: 5 }], TypeError, 'Unknown option "timeoutMs"'],
  ["onIdle", [{ signal: 1 }], TypeError, "AbortSignal"],
])("%s %j is refused, and nothing is lost", async (method, args, kind, text) => {
  const queue = await withDead();
  queue.push("b", 1);
  const outcome = (async () => queue[method](...args))();
  await expect(outcome).rejects.toThrow(kind);
  await expect(outcome).rejects.toThrow(text);
  expect(queue.counts()).toEqual({ ...NONE, ready: 1, dead: 1 });
});

describe("onIdle", () => {
  test("resolves at once if every entry is dead", async () => {
    await expect((await withDead()).onIdle()).resolves.toBeUndefined();
  });

  test("waits for an entry through its delay and its last lease", async () => {
    const queue = new AsyncQueue();
    queue.push("a", 1, { delayMs: 10 });
    const idle = vi.fn();
    queue.onIdle().then(idle);
    queue.close();
    await vi.advanceTimersByTimeAsync(20);
    await queue.lease({ leaseMs: 10, maxAttempts: 1 });
    await vi.advanceTimersByTimeAsync(9);
    expect(idle).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);
    expect(idle).toHaveBeenCalledOnce();
  });

  test("waits for the entry of a push that was waiting for room", async () => {
    const queue = new AsyncQueue({ maxSize: 1 });
    queue.push("a", 1);
    queue.pushAsync("b", 1);
    const idle = vi.fn();
    queue.onIdle().then(idle);
    for (const calls of [0, 1]) {
      queue.pop();
      await vi.advanceTimersByTimeAsync(1);
      expect(idle).toHaveBeenCalledTimes(calls);
    }
  });

  test("rejects on an abort, even if it is idle", async () => {
    const queue = new AsyncQueue();
    queue.push("a", 1);
    const stop = new AbortController();
    const idle = queue.onIdle({ signal: stop.signal });
    stop.abort("stopped");
    await expect(idle).rejects.toBe("stopped");
    queue.clear();
    await expect(queue.onIdle({ signal: stop.signal })).rejects.toBe("stopped");
  });
});

describe("dispose", () => {
  test("ends every wait, the leases and the timer, and may be repeated", async () => {
    const queue = new AsyncQueue({ maxSize: 2 });
    const lease = await pushAndLease(queue, "a", 1);
    queue.push("b", 1, { delayMs: 50 });
    const waits = Promise.allSettled([
      queue.popAsync({ timeoutMs: 10 }),
      queue.lease(LONG),
      queue.pushAsync("c", 1),
      queue.onIdle(),
      queue[Symbol.asyncIterator]().next(),
    ]);
    queue.dispose();
    queue.dispose();
    for (const { reason } of await waits) expect(reason.message).toMatch("disposed");
    expect([lease.ack(), lease.release(), lease.extend(5), lease.fail()]).not.toContain(true);
    expect(vi.getTimerCount()).toBe(0);
  });

  test.each([
    ...["size", "length", "delayed", "leased", "closed", "isEmpty", "counts", "toJSON"].map(
      (name) => [name],
    ),
    ...["peek", "peekEntry", "pop", "popEntry", "popAsync", "onIdle", "clear", "close"].map(
      (name) => [name],
    ),
    ...["has", "score", "remove", "revive", "popMany"].map((name) => [name, 1]),
    ...["push", "pushAsync", "update", "change"].map((name) => [name, 1, 1]),
    ["lease", LONG],
    ["list", "dead"],
  ])("makes %s fail", async (name, ...args) => {
    const queue = new AsyncQueue();
    queue.close();
    queue.dispose();
    await expect(async () => queue[name](...args)).rejects.toThrow("disposed");
  });

  test("is refused from inside a callback", () => {
    const queue = new AsyncQueue();
    queue.push("a", 1);
    expect(() => queue.change("a", () => queue.dispose())).toThrow("inside one of its");
    expect(queue.popEntry()).toEqual(["a", 1]);
  });
});
