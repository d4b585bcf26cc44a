import FakeTimers from "@sinonjs/fake-timers";
import { afterEach, describe, expect, test, vi } from "vitest";
import { AsyncQueue } from "../../src/async/index.ts";
import { SharedQueue } from "../../src/shared/index.ts";
import { nextTurn } from "../../src/waiting/next-turn.ts";

const LONG = { leaseMs: 1e6 };

const CLOCKS = {
  sinon() {
    const clock = FakeTimers.install({ toNotFake: ["nextTick", "queueMicrotask"] });
    return { runAll: clock.runAllAsync, tick: clock.tickAsync, remove: clock.uninstall };
  },
  Vitest() {
    vi.useFakeTimers();
    return {
      runAll: vi.runAllTimersAsync,
      tick: vi.advanceTimersByTimeAsync,
      remove: vi.useRealTimers,
    };
  },
};

describe.each(Object.keys(CLOCKS))("on the fake clock of %s", (name) => {
  let clock = null;
  const install = () => {
    clock = CLOCKS[name]();
  };
  const uninstall = () => {
    clock?.remove();
    clock = null;
  };
  afterEach(uninstall);

  test("running all timers ends, though calls wait for ever", async () => {
    install();
    const [empty, full] = [new AsyncQueue(), new AsyncQueue({ maxSize: 1 })];
    const shared = new SharedQueue({ maxSize: 1 });
    full.push("a", 1);
    const waits = [empty.popAsync(), shared.popAsync(), full.pushAsync("b", 1), full.onIdle()];
    await clock.runAll();
    expect(performance.now()).toBe(0);
    empty.push("c", 1);
    shared.push(7, 1);
    expect([full.pop(), full.pop()]).toEqual(["a", "b"]);
    expect(await Promise.all(waits)).toEqual([["c", 1], [7, 1], true, undefined]);
  });

  test("running all timers ends delays, leases and time-outs, and goes no further", async () => {
    install();
    const queue = new AsyncQueue();
    queue.push("a", 1, { delayMs: 100 });
    const waits = [queue.lease({ leaseMs: 50 }), queue.popAsync()];
    waits.push(queue.popAsync({ timeoutMs: 200 }));
    waits.push(new SharedQueue({ maxSize: 1 }).popAsync({ timeoutMs: 300 }));
    queue.popAsync();
    await clock.runAll();
    expect(await Promise.all(waits)).toMatchObject([{ item: "a" }, ["a", 1], undefined, undefined]);
    expect(performance.now()).toBe(300);
  });

  test.each([
    ["a delay that ended", (queue) => queue.push("old", 1, { delayMs: 1 }) ?? clock.tick(1)],
    ["a delay that is pending", (queue) => queue.push("old", 1, { delayMs: 1e6 })],
    ["a lease", (queue) => queue.push("old", 1) ?? queue.lease(LONG)],
    ["a hand-over", (queue) => Promise.all([queue.popAsync(), queue.push("old", 1)])],
    ["a time-out", (queue) => Promise.all([queue.popAsync({ timeoutMs: 1e9 }), clock.tick(1e9)])],
  ])("after %s, a queue works on the real clock, and on the next fake one", async (_what, use) => {
    install();
    const queue = new AsyncQueue();
    await use(queue);
    uninstall();
    queue.popMany(9);
    queue.push("real", 1, { delayMs: 10 });
    expect(await queue.popAsync({ timeoutMs: 60_000 })).toEqual(["real", 1]);
    expect(await queue.popAsync({ timeoutMs: 5 })).toBeUndefined();
    install();
    queue.push("fake", 1, { delayMs: 10 });
    const popped = queue.popAsync();
    await clock.tick(10);
    expect(await popped).toEqual(["fake", 1]);
  });

  test("a delay keeps the time that it had left, from one clock to the next", async () => {
    install();
    const queue = new AsyncQueue();
    await clock.tick(1e9);
    queue.push("soon", 1, { delayMs: 1e6 + 10 });
    queue.push("late", 1, { delayMs: 1e6 + 1e7 });
    await clock.tick(1e6);
    uninstall();
    expect(await queue.popAsync()).toEqual(["soon", 1]);
    install();
    expect(queue.delayed).toBe(1);
    await clock.tick(9e6);
    expect(queue.delayed).toBe(1);
    await clock.tick(1e6);
    expect(queue.pop()).toBe("late");
  });

  test("a call that began to wait on it is served on the real clock", async () => {
    install();
    const [queue, shared] = [new AsyncQueue(), new SharedQueue({ maxSize: 1 })];
    const waits = Promise.all([queue.popAsync(), shared.popAsync()]);
    uninstall();
    queue.push("a", 1, { delayMs: 5 });
    shared.push(7, 1);
    expect(await waits).toEqual([
      ["a", 1],
      [7, 1],
    ]);
    expect(await shared.popAsync({ timeoutMs: 5 })).toBeUndefined();
  });

  test("a long loop needs no tick", async () => {
    install();
    const queue = new AsyncQueue();
    queue.push("a", 1);
    for (let round = 0; round < 20_000; round++) (await queue.lease(LONG)).release();
    await nextTurn();
    expect(queue.list("ready")).toEqual([{ item: "a", score: 1, attempts: 20_000 }]);
  });

  test("a lease that waits for a turn of the event loop starts when its worker has it", async () => {
    install();
    const queue = new AsyncQueue();
    for (let round = 0; round < 20_000; round++) queue.pushAsync("a", 1);
    const held = queue.lease({ leaseMs: 10 });
    setTimeout.clock.tick(20);
    const lease = await held;
    await clock.tick(9);
    expect(queue.leased).toBe(1);
    await clock.tick(1);
    expect(lease.ack()).toBe(false);
  });
});
