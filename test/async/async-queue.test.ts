import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { AsyncQueue, QueueClosedError, QueueFullError } from "../../src/async/index.ts";

const counts = (queue) => [queue.size, queue.delayed, queue.leased];

describe("on a fake clock", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  test("a delay past 2³¹ ms ends on time", async () => {
    const queue = new AsyncQueue();
    queue.push("late", 1, { delayMs: 2 ** 32 });
    const popped = vi.fn();
    queue.popAsync({ timeoutMs: 2 ** 33 }).then(popped);
    await vi.advanceTimersByTimeAsync(2 ** 32 - 1);
    expect(popped).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);
    expect(popped).toHaveBeenCalledWith(["late", 1]);
    await vi.advanceTimersByTimeAsync(1);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("setting the wall clock changes nothing", () => {
    const queue = new AsyncQueue();
    queue.push("a", 1, { delayMs: 1000 });
    vi.setSystemTime(Date.now() + 1e9);
    expect(queue.pop()).toBeUndefined();
  });

  test("of entries that fall due together, a waiting call gets the best", async () => {
    const queue = new AsyncQueue();
    const popped = queue.popAsync();
    for (let index = 0; index < 5000; index++) queue.push(index, index % 77, { delayMs: 10 });
    await vi.advanceTimersByTimeAsync(10);
    expect(await popped).toEqual([76, 76]);
  });

  test.each([
    [9, ["a", 1], 0],
    [11, undefined, 1],
  ])(
    "an entry due at %i ms and a time-out at 10, on a late timer",
    async (delayMs, entry, left) => {
      const queue = new AsyncQueue();
      const popped = queue.popAsync({ timeoutMs: 10 });
      queue.push("a", 1, { delayMs });
      const late = vi.spyOn(performance, "now").mockReturnValue(performance.now() + 50);
      expect(queue.size).toBe(left);
      late.mockRestore();
      expect(await popped).toEqual(entry);
    },
  );

  test("a push that times out adds nothing, and lets the next one in", async () => {
    const queue = new AsyncQueue({ maxSize: 1 });
    queue.push("a", 1);
    const pushes = [queue.pushAsync("b", 1, { timeoutMs: 5 }), queue.pushAsync("c", 1)];
    expect(await queue.pushAsync("d", 1, { timeoutMs: 0 })).toBe(false);
    await vi.advanceTimersByTimeAsync(5);
    expect(queue.pop()).toBe("a");
    expect(await Promise.all(pushes)).toEqual([false, true]);
    expect(queue.popMany(9).items).toEqual(["c"]);
  });

  test("a closed queue is waited on until its delays and leases have ended", async () => {
    const queue = new AsyncQueue({ maxSize: 2 });
    queue.push("leased", 2);
    queue.push("delayed", 1, { delayMs: 20 });
    const lease = await queue.lease({ leaseMs: 10 });
    const refused = queue.pushAsync("more", 1);
    queue.close();
    await expect(refused).rejects.toThrow(QueueClosedError);
    for (const write of ["push", "update", "change"]) {
      expect(() => queue[write]("delayed", 1)).toThrow(QueueClosedError);
    }
    const seen = [];
    const loop = (async () => {
      for await (const [item] of queue) seen.push(item);
    })();
    await vi.advanceTimersByTimeAsync(20);
    await loop;
    expect([seen, lease.ack(), queue.closed]).toEqual([["leased", "delayed"], false, true]);
  });

  test("an entry that a comparator refuses when it falls due is kept", async () => {
    let isBroken = false;
    const compare = (a, b) => (isBroken ? Number.NaN : a - b);
    const queue = new AsyncQueue({ compare });
    queue.push("a", 1, { delayMs: 5 });
    queue.push("b", 2, { delayMs: 5 });
    queue.push("c", 3);
    isBroken = true;
    await vi.advanceTimersByTimeAsync(50);
    expect(() => queue.pop()).toThrow("compare");
    expect(vi.getTimerCount()).toBe(0);
    isBroken = false;
    expect(queue.popMany(9).items).toEqual(["c", "b", "a"]);
  });
});

describe("after a comparator has refused an entry", () => {
  const compare = (a, b) => (a === 13 || b === 13 ? Number.NaN : a - b);
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  test("removing it lets the others come on time", async () => {
    const queue = new AsyncQueue({ compare });
    queue.push("bad", 13);
    const lease = await queue.lease({ leaseMs: 5 });
    queue.push("ready", 1);
    queue.push("later", 1, { delayMs: 100 });
    await vi.advanceTimersByTimeAsync(10);
    expect(() => queue.pop()).toThrow("compare");
    expect(lease.ack()).toBe(true);
    await queue.lease({ leaseMs: 2000 });
    const popped = vi.fn();
    queue.popAsync().then(popped);
    await vi.advanceTimersByTimeAsync(90);
    expect(popped).toHaveBeenCalledWith(["later", 1]);
  });
});

test("256 entries that fall due together pop by priority, however slow the machine", () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now++);
  const queue = new AsyncQueue();
  for (let id = 0; id < 256; id++) queue.push(id, id, { delayMs: 1e6 });
  now += 2e6;
  const first = queue.pop();
  clock.mockRestore();
  expect(first).toBe(255);
});

describe("races", () => {
  const EVENTS = {
    abort: (_queue, controller) => controller.abort("stop"),
    push: (queue) => queue.closed || queue.push("a", 1),
    close: (queue) => queue.close(),
    timeOut: () => vi.advanceTimersByTime(10),
  };
  const orders = (names) =>
    names.length === 0
      ? [[]]
      : names.flatMap((name) =>
          orders(names.filter((other) => other !== name)).map((rest) => [name, ...rest]),
        );
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  test.each(orders(Object.keys(EVENTS)))("%s, %s, %s, %s: the first decides", async (...order) => {
    const queue = new AsyncQueue();
    const controller = new AbortController();
    const outcome = queue.popAsync({ timeoutMs: 10, signal: controller.signal }).catch((e) => e);
    for (const name of order) EVENTS[name](queue, controller);
    expect(await outcome).toEqual({ abort: "stop", push: ["a", 1] }[order[0]]);
    const isLeft = order[0] !== "push" && order.indexOf("push") < order.indexOf("close");
    expect(queue.size).toBe(isLeft ? 1 : 0);
  });

  test("a push from an earlier listener of the abort goes to nobody who was aborted", async () => {
    const queue = new AsyncQueue();
    const controller = new AbortController();
    controller.signal.addEventListener("abort", () => queue.push("a", 1));
    const aborted = queue.popAsync({ signal: controller.signal });
    const stillWaiting = queue.popAsync();
    controller.abort("stop");
    await expect(aborted).rejects.toBe("stop");
    expect(await stillWaiting).toEqual(["a", 1]);
  });

  test("an iterator that is left while it waits takes nothing", async () => {
    const queue = new AsyncQueue();
    const iterator = queue[Symbol.asyncIterator]();
    const next = iterator.next();
    await iterator.return();
    queue.push("a", 1);
    expect([(await next).done, (await iterator.next()).done, queue.size]).toEqual([true, true, 1]);
  });
});

describe("on the real clock", () => {
  test("an entry is never early, and comes back when its lease runs out", async () => {
    const queue = new AsyncQueue({ scores: "i64" });
    const start = performance.now();
    queue.push("a", 5n, { delayMs: 15 });
    const first = await queue.lease({ leaseMs: 15 });
    expect(await queue.popAsync()).toEqual(["a", 5n]);
    expect(performance.now() - start).toBeGreaterThanOrEqual(30);
    expect([first.ack(), first.release(), first.extend(1)]).toEqual([false, false, false]);
  });

  test("a large backlog comes whole, to calls that wait and to those that do not", async () => {
    for (const take of [(queue) => queue.popEntry(), (queue) => queue.popAsync()]) {
      const queue = new AsyncQueue({ items: "u32" });
      const clock = vi.spyOn(performance, "now").mockReturnValue(0);
      for (let id = 0; id < 30_000; id++) queue.push(id, 0, { delayMs: 1 });
      clock.mockRestore();
      let inOrder = 0;
      for (let id = 0; id < 30_000; id++) inOrder += (await take(queue))[0] === id;
      expect([inOrder, ...counts(queue)]).toEqual([30_000, 0, 0, 0]);
    }
  });
});

test("clear leaves a lease, and its entry can come back", async () => {
  const queue = new AsyncQueue();
  queue.push("leased", 3);
  queue.push("ready", 2);
  queue.push("delayed", 1, { delayMs: 1e6 });
  const lease = await queue.lease({ leaseMs: 1e6 });
  queue.clear();
  expect(counts(queue)).toEqual([0, 0, 1]);
  expect([lease.release(), queue.peekEntry()]).toEqual([true, ["leased", 3]]);
});

test("a lease can be an item, and the options of PriorityQueue hold", async () => {
  const queue = new AsyncQueue({ order: "min", ties: "lifo", scoreOf: (job) => job.score });
  queue.push({ score: 1 });
  const lease = await queue.lease({ leaseMs: 1e6 });
  queue.push(lease, undefined, { delayMs: 1e6 });
  expect([queue.remove(lease), lease.ack()]).toEqual([1, true]);
  for (const name of "ab") queue.push({ name, score: 2 });
  expect(queue.pop().name).toBe("b");
});

describe("bad input", () => {
  const aborted = AbortSignal.abort(new SyntaxError("aborted"));

  test.each([
    ["push", ["b", 1, { delayMs: -Infinity }], RangeError, "delayMs must be a finite number"],
    ["push", ["b", 1, { delayMs: Number.NaN }], RangeError, "delayMs"],
    ["push", ["b", 1, { delayMs: Infinity }], RangeError, "delayMs"],
    ["push", ["b", 1, { delayMs: "5" }], TypeError, "delayMs"],
    ["push", ["b", 1, { delay: 5 }], TypeError, 'Unknown option "delay"'],
    ["push", ["b", 1, 5], TypeError, "options must be an object"],
    ["push", ["a", Number.NaN, { delayMs: 5 }], RangeError, "score"],
    ["push", [undefined, 1], TypeError, "item"],
    ["push", ["c", 1], QueueFullError, "maxSize is 2"],
    ["update", ["c", 1], QueueFullError, "maxSize is 2"],
    ["update", ["b", "1"], TypeError, "delta"],
    ["pushAsync", ["c", "1"], TypeError, "score"],
    ["pushAsync", ["c", 1, { timeoutMs: -1 }], RangeError, "timeoutMs"],
    ["pushAsync", ["a", 9, { signal: aborted }], SyntaxError, "aborted"],
    ["popAsync", [{ timeoutMs: Number.NaN }], RangeError, "timeoutMs"],
    ["popAsync", [{ signal: aborted }], SyntaxError, "aborted"],
    ["popAsync", [aborted], TypeError, "{ signal }"],
    ["popAsync", [{ signal: {} }], TypeError, "AbortSignal"],
    ["popMany", [-1], RangeError, "count"],
    ["lease", [], TypeError, "leaseMs"],
    ["lease", [{ leaseMs: 0 }], RangeError, "leaseMs must be a finite number above 0"],
    ["lease", [{ leaseMs: 5, signal: aborted }], SyntaxError, "aborted"],
  ])("%s %j is refused, and nothing is lost", async (method, args, kind, text) => {
    const queue = new AsyncQueue({ maxSize: 2 });
    queue.push("a", 1);
    queue.push("b", 2, { delayMs: 1e6 });
    const call = () => queue[method](...args);
    const outcome = /Async|lease/.test(method) ? call() : (async () => call())();
    await expect(outcome).rejects.toThrow(kind);
    await expect(outcome).rejects.toThrow(text);
    expect([...counts(queue), queue.score("a"), queue.score("b")]).toEqual([1, 1, 0, 1, 2]);
  });

  test("a bad time leaves a lease as it was", async () => {
    const queue = new AsyncQueue();
    queue.push("a", 1);
    const lease = await queue.lease({ leaseMs: 1e6 });
    expect(() => lease.extend(-1)).toThrow(RangeError);
    expect(() => lease.release({ delayMs: Number.NaN })).toThrow(RangeError);
    expect(lease.ack()).toBe(true);
  });

  test("a bad score does not reach a call that waits", async () => {
    const queue = new AsyncQueue({ scores: "u32" });
    const popped = queue.popAsync();
    expect(() => queue.push("a", -1)).toThrow(RangeError);
    queue.push("b", -0);
    expect(await popped).toEqual(["b", 0]);
  });

  test.each([null, [], () => 0, { order: "up" }, { size: 1 }, { scoreOf: 1 }])(
    "the options %j are refused",
    (options) => expect(() => new AsyncQueue(options)).toThrow(/option|order|scoreOf/),
  );

  test("a callback may read the queue, but not change it", () => {
    const queue = new AsyncQueue();
    queue.push("a", 1, { delayMs: 1e6 });
    expect(() => queue.change("a", () => queue.push("b", 1))).toThrow("inside one of its");
    queue.change("a", () => queue.delayed + 4);
    expect([queue.score("a"), queue.size]).toEqual([5, 0]);
  });
});
