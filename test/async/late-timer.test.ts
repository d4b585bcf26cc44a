// While a thread is busy, time passes and no timer runs. Every call has to notice by itself.

import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { AsyncQueue } from "../../src/async/index.ts";

const LONG = { leaseMs: 1e9 };
const BACK = { item: "a", score: 1, attempts: 1 };
let now = 0;
/** What a reading of the clock costs. If it is slow, few entries fit in a slice of time. */
let tick = 0;

beforeEach(() => {
  now = tick = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (now += tick));
});
afterEach(() => void vi.restoreAllMocks());

async function overdue({ maxAttempts, backlog = 0, ...options } = {}) {
  const queue = new AsyncQueue(options);
  queue.push("a", 1);
  const lease = await queue.lease({ leaseMs: 1e6, maxAttempts });
  for (let id = 0; id < backlog; id++) queue.push(id, 0, { delayMs: 1e5 });
  now += 2e6;
  tick = backlog > 0 ? 2 : 0;
  return [queue, lease];
}

function due() {
  const queue = new AsyncQueue();
  queue.push("a", 1, { delayMs: 1e6 });
  now += 2e6;
  return [queue];
}

describe.each([
  ["a lease has run out", overdue],
  ["a delay is over", due],
])("once %s", (_what, make) => {
  test.each([
    ["size", 1, (queue) => queue.size],
    ["length", 1, (queue) => queue.length],
    ["leased", 0, (queue) => queue.leased],
    ["delayed", 0, (queue) => queue.delayed],
    ["isEmpty", false, (queue) => queue.isEmpty()],
    ["an index", ["a", 1], (queue) => queue[0]],
    ["peek", "a", (queue) => queue.peek()],
    ["peekEntry", ["a", 1], (queue) => queue.peekEntry()],
    ["pop", "a", (queue) => queue.pop()],
    ["popEntry", ["a", 1], (queue) => queue.popEntry()],
    ["popMany", ["a"], (queue) => queue.popMany(5).items],
    ["popAsync", ["a", 1], (queue) => queue.popAsync({ timeoutMs: 0 })],
    ["lease", "a", async (queue) => (await queue.lease({ ...LONG, timeoutMs: 0 })).item],
    ["counts", { ready: 1, delayed: 0, leased: 0, dead: 0 }, (queue) => queue.counts()],
    ["list", 1, (queue) => queue.list("ready").length],
    ["toJSON", "ready", (queue) => queue.toJSON().entries[0].state],
    ["a later push of its equal", "a", (queue) => queue.push("b", 1) ?? queue.pop()],
  ])("%s finds the entry ready", async (_name, expected, call) => {
    const [queue] = await make();
    expect(await call(queue)).toEqual(expected);
  });
});

describe.each([
  ["alone", 0],
  ["behind a backlog", 2000],
])("a lease that ran out %s", (_where, backlog) => {
  /** What is left of the item, in any state, once the queue has caught up. */
  const left = (queue) => queue.toJSON().entries.filter(({ item }) => item === "a");
  const ready = (fields) => [{ ...BACK, state: "ready", ...fields }];

  test.each([
    ["has", ["a"], true, ready()],
    ["score", ["a"], 1, ready()],
    ["remove", ["a"], 1, []],
    ["clear", [], undefined, []],
    ["push", ["a", 0], 1, ready({ score: 0, attempts: 0 })],
    ["pushAsync", ["a", 0], true, ready({ score: 0, attempts: 0 })],
    ["update", ["a", 2], { previous: 1, score: 3 }, ready({ score: 3 })],
    ["change", ["a", 0], 1, ready({ score: 0 })],
  ])("is back for %s", async (method, args, result, entries) => {
    const [queue] = await overdue({ backlog });
    expect(await queue[method](...args)).toEqual(result);
    expect(left(queue)).toEqual(entries);
  });

  test.each([["ack"], ["release", { delayMs: 1e9 }], ["extend", 1e9], ["fail"]])(
    "has ended for %s",
    async (method, ...args) => {
      const [queue, lease] = await overdue({ backlog });
      expect(lease[method](...args)).toBe(false);
      expect(left(queue)).toEqual(ready());
    },
  );

  test.each([
    ["revive", true, ready({ attempts: 0 })],
    ["remove", 1, []],
  ])("on its last attempt is dead for %s", async (method, result, entries) => {
    const [queue] = await overdue({ backlog, maxAttempts: 1 });
    expect(queue[method]("a")).toBe(result);
    expect(left(queue)).toEqual(entries);
  });
});

test.each([
  ["ack", [], { leased: 0, dead: 0 }],
  ["release", [], { leased: 0, dead: 1 }],
  ["extend", [1e9], { leased: 1, dead: 0 }],
  ["fail", [], { leased: 0, dead: 1 }],
])(
  "%s is in time, though its lease ends as it works on a backlog",
  async (method, args, counts) => {
    const queue = new AsyncQueue();
    queue.push("a", 1);
    const lease = await queue.lease({ leaseMs: 1e6, maxAttempts: 1 });
    for (let id = 0; id < 2000; id++) queue.push(id, 0, { delayMs: 1e5 });
    now = 1e6 - 3;
    tick = 2;
    expect(lease[method](...args)).toBe(true);
    expect(now).toBeGreaterThan(1e6);
    expect(queue.counts()).toMatchObject(counts);
  },
);

test("behind a backlog, old and new leases are found by item, and ended ones are not", async () => {
  const queue = new AsyncQueue();
  const leases = [];
  for (let id = 0; id < 2500; id++) {
    queue.push(id, 1);
    leases.push(await queue.lease({ leaseMs: 1e6 }));
    if (id % 3 === 0) leases[id / 3].ack();
  }
  for (let id = 0; id < 5000; id++) queue.push(`delayed ${id}`, 0, { delayMs: 1e5 });
  now += 2e6;
  tick = 2;
  const ids = [0, 700, 833, 834, 1023, 1024, 2047, 2048, 2499];
  expect(ids.filter((id) => queue.has(id))).toEqual(ids.filter((id) => id > 833));
  expect(queue.leased).toBe(2500 - 834 - 6);
});

test("a last lease that ran out keeps neither onIdle nor a closed queue waiting", async () => {
  const [idle] = await overdue({ maxAttempts: 1 });
  await expect(idle.onIdle()).resolves.toBeUndefined();
  const [closed] = await overdue({ maxAttempts: 1 });
  closed.close();
  expect(await closed.popAsync()).toBeUndefined();
});

test("a call that was waiting gets the entry ahead of the call that notices it", async () => {
  const queue = new AsyncQueue();
  queue.push("a", 1, { delayMs: 1e6 });
  const popped = queue.popAsync();
  now += 2e6;
  expect([queue.remove("a"), await popped]).toEqual([undefined, ["a", 1]]);
});

test.each([
  ["remove", ["bad"], 13, 1],
  ["clear", [], undefined, 0],
])("%s drops a lease that a comparator will not take back", async (method, args, result, ready) => {
  const queue = new AsyncQueue({ compare: (a, b) => (a === 13 || b === 13 ? Number.NaN : a - b) });
  queue.push("bad", 13);
  await queue.lease({ leaseMs: 1e6 });
  queue.push("good", 1);
  now += 2e6;
  expect(queue[method](...args)).toBe(result);
  expect(queue.counts()).toEqual({ ready, delayed: 0, leased: 0, dead: 0 });
});
