import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { AsyncQueue, QueueFullError, SnapshotError } from "../../src/async/index.ts";
import { PriorityQueue } from "../../src/index.ts";
import fixture from "../fixtures/async-snapshot-v1.json" with { type: "json" };

const SAVED_AT = 1_800_000_000_000;
const LONG = { leaseMs: 1e6 };
const restored = (queue, options) =>
  AsyncQueue.fromJSON(JSON.parse(JSON.stringify(queue)), options);

beforeEach(() => void vi.useFakeTimers({ now: SAVED_AT }));
afterEach(() => void vi.useRealTimers());

test("toJSON writes version 1", async () => {
  const queue = new AsyncQueue({ order: "min", ties: "lifo", maxSize: 10 });
  const pushAndLease = (item, score) => queue.push(item, score) ?? queue.lease(LONG);
  const twice = { id: 4 };
  (await pushAndLease(7n, -Infinity)).fail();
  (await pushAndLease("retry", 2)).release({ delayMs: 60_000 });
  await pushAndLease(twice, 3);
  (await pushAndLease("running", 4)).release();
  await queue.lease(LONG);
  queue.push(twice, 9);
  queue.push("older", 1);
  queue.push("newer", 1);
  expect(JSON.parse(JSON.stringify(queue))).toEqual(fixture);
  expect(queue.counts()).toEqual({ ready: 3, delayed: 1, leased: 2, dead: 1 });
});

test.each(["js", "wasm"])("version 1 opens on %s", (engine) => {
  const queue = AsyncQueue.fromJSON(fixture, { engine });
  expect(queue.list("ready")).toEqual([
    { item: "newer", score: 1, attempts: 0 },
    { item: "older", score: 1, attempts: 0 },
    { item: { id: 4 }, score: 3, attempts: 1 },
    { item: "running", score: 4, attempts: 2 },
  ]);
  expect(queue.list("delayed")).toEqual([{ item: "retry", score: 2, attempts: 1 }]);
  expect(queue.list("dead")).toEqual([{ item: 7n, score: -Infinity, attempts: 1 }]);
  expect(queue.leased).toBe(0);
});

test("a delay ends at its wall-clock time", async () => {
  vi.setSystemTime(SAVED_AT + 45_000);
  const queue = AsyncQueue.fromJSON(fixture);
  queue.popMany(9);
  const popped = vi.fn();
  queue.popAsync().then(popped);
  await vi.advanceTimersByTimeAsync(14_999);
  expect(popped).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(popped).toHaveBeenCalledWith(["retry", 2]);
  vi.setSystemTime(SAVED_AT + 1e9);
  expect(AsyncQueue.fromJSON(fixture).counts()).toMatchObject({ ready: 5, delayed: 0 });
});

test("a lease on its last attempt comes back ready, and a closed queue open", async () => {
  const queue = new AsyncQueue({ scores: "i64" });
  queue.push("a", 1n << 62n);
  await queue.lease({ ...LONG, maxAttempts: 1 });
  queue.close();
  const copy = restored(queue);
  expect(copy.closed).toBe(false);
  expect(await copy.lease(LONG)).toMatchObject({ item: "a", score: 1n << 62n, attempts: 2 });
});

test("two leases of one object come back as one entry", async () => {
  const queue = new AsyncQueue();
  const job = { id: 1 };
  for (const score of [1, 2]) await (queue.push(job, score) ?? queue.lease(LONG));
  expect(restored(queue).list("ready")).toEqual([{ item: job, score: 2, attempts: 1 }]);
});

test("a comparator has to be passed again", () => {
  const compare = (a, b) => a.localeCompare(b);
  const queue = new AsyncQueue({ compare });
  queue.push(1, "a");
  queue.push(2, "b");
  expect(() => restored(queue)).toThrow("pass it again");
  expect(restored(queue, { compare }).popMany(9).items).toEqual([2, 1]);
});

test("a subclass restores as itself", () => {
  class Jobs extends AsyncQueue {}
  expect(Jobs.fromJSON(fixture)).toBeInstanceOf(Jobs);
});

test("an item that JSON would lose is refused, and stays", () => {
  const queue = new AsyncQueue();
  queue.push(() => {}, 1, { delayMs: 5 });
  expect(() => queue.toJSON()).toThrow(TypeError);
  expect(queue.delayed).toBe(1);
});

describe("bad input", () => {
  const withEntry = (index, fields) => ({
    ...fixture,
    entries: fixture.entries.with(index, fields && { ...fixture.entries[index], ...fields }),
  });

  test.each([
    ["not an AsyncQueue's", new PriorityQueue().toJSON()],
    ["not an AsyncQueue's", []],
    ["version 2, but this release reads version 1", { ...fixture, version: 2 }],
    ["entries is null", { ...fixture, entries: null }],
    ["size is 7, with 6 entries", { ...fixture, entries: fixture.entries.slice(0, -1) }],
    ['order is "up"', { ...fixture, order: "up" }],
    ['ties "any"', { ...fixture, ties: "any" }],
    ["maxSize is 3", { ...fixture, maxSize: 3 }],
    ["entry 0 has state undefined", withEntry(0, null)],
    ['entry 1 has state "done"', withEntry(1, { state: "done" })],
    ["entry 0 has attempts -1", withEntry(0, { attempts: -1 })],
    ["entry 0 has attempts 1.5", withEntry(0, { attempts: 1.5 })],
    ["entry 6 has attempts 0", withEntry(6, { attempts: 0 })],
    ["entry 3 has until null", withEntry(3, { until: null })],
    ["entry 0 has until 5", withEntry(0, { until: 5 })],
    ["entry 4 has sameAs 7", withEntry(4, { sameAs: 7 })],
    ["entry 4 has sameAs 4", withEntry(4, { sameAs: 4 })],
    ["entry 0 has sameAs 1", withEntry(0, { sameAs: 1 })],
    ["no score", withEntry(5, { score: undefined })],
    ["score must be", withEntry(6, { score: "1" })],
    ["item must be", withEntry(5, { item: undefined })],
    ["repeats an item", withEntry(6, { item: "retry" })],
    ["out of order", withEntry(0, { score: 5 })],
  ])("a snapshot is refused: %s", (text, json) => {
    expect(() => AsyncQueue.fromJSON(json)).toThrow(SnapshotError);
    expect(() => AsyncQueue.fromJSON(json)).toThrow(text);
    expect(vi.getTimerCount()).toBe(0);
  });

  test.each([
    [[JSON.stringify(fixture)], TypeError, "JSON.parse"],
    [[null], TypeError, "JSON.parse"],
    [[fixture, null], TypeError, "options"],
    [[fixture, { size: 1 }], TypeError, 'Unknown option "size"'],
    [[fixture, { order: "max" }], SnapshotError, '"min" in the snapshot'],
    [[fixture, { maxSize: 5 }], QueueFullError, "maxSize is 5"],
  ])("the arguments of case %# are refused", (args, kind, text) => {
    expect(() => AsyncQueue.fromJSON(...args)).toThrow(kind);
    expect(() => AsyncQueue.fromJSON(...args)).toThrow(text);
  });
});

describe("revive", () => {
  class Task {
    constructor({ id }) {
      this.id = id;
    }
  }
  const toTask = (data) => new Task(data);

  test("replaces the item in every state, and keeps scores and attempts", async () => {
    const queue = new AsyncQueue();
    queue.push({ id: "dead" }, 1);
    (await queue.lease(LONG)).fail();
    queue.push({ id: "leased" }, 2);
    await queue.lease(LONG);
    queue.push({ id: "delayed" }, 3, { delayMs: 1000 });
    queue.push({ id: "ready" }, 4);
    const copy = restored(queue, { revive: toTask });
    expect(["ready", "delayed", "dead"].flatMap((state) => copy.list(state))).toStrictEqual([
      { item: new Task({ id: "ready" }), score: 4, attempts: 0 },
      { item: new Task({ id: "leased" }), score: 2, attempts: 1 },
      { item: new Task({ id: "delayed" }), score: 3, attempts: 0 },
      { item: new Task({ id: "dead" }), score: 1, attempts: 1 },
    ]);
    expect(copy.remove(copy.list("delayed")[0].item)).toBe(3);
  });

  test.each([{ id: 1 }, "text"])("is called once for %o, which has three entries", async (job) => {
    const queue = new AsyncQueue();
    for (const score of [3, 2]) await (queue.push(job, score) ?? queue.lease(LONG));
    queue.push(job, 1);
    const revive = vi.fn((id) => new Task({ id }));
    expect(restored(queue, { revive }).list("ready")).toStrictEqual([
      { item: new Task({ id: job }), score: 3, attempts: 1 },
    ]);
    expect(revive.mock.calls).toEqual([[job]]);
  });

  test("keeps two objects apart that have the same JSON", () => {
    const queue = new AsyncQueue();
    for (const score of [1, 2]) queue.push({ id: 1 }, score);
    expect(restored(queue, { revive: toTask }).size).toBe(2);
  });

  test("with compare, replaces only a score that was the item itself", async () => {
    const compare = (a, b) => a.id - b.id;
    const queue = new AsyncQueue({ compare });
    const own = { id: 2 };
    await (queue.push(own) ?? queue.lease(LONG));
    queue.push(own);
    queue.push({ id: 9 }, { id: 1 });
    const revive = (data) => Object.assign(data, { isRevived: true });
    const [first, second] = restored(queue, { compare, revive }).list("ready");
    expect(first.item).toEqual({ id: 2, isRevived: true });
    expect(first.score).toBe(first.item);
    expect(second).toEqual({ item: { id: 9, isRevived: true }, score: { id: 1 }, attempts: 0 });
  });

  test("without compare, leaves a score that equals its item", () => {
    const queue = new AsyncQueue();
    queue.push(5);
    expect(restored(queue, { revive: String }).popEntry()).toEqual(["5", 5]);
  });

  test.each([
    [null, "revive must be a function, but is null"],
    [() => {}, "The result of revive must be an item, but is undefined"],
  ])("refuses %o", (revive, message) => {
    const restore = () => AsyncQueue.fromJSON(fixture, { revive });
    expect(restore).toThrow(TypeError);
    expect(restore).toThrow(message);
  });

  test("lets its own error through", () => {
    const revive = () => JSON.parse("{");
    expect(() => AsyncQueue.fromJSON(fixture, { revive })).toThrow(SyntaxError);
  });

  test("may be undefined", () => {
    expect(AsyncQueue.fromJSON(fixture, { revive: undefined }).size).toBe(4);
  });
});
