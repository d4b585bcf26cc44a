// One suite for every queue that has delays, waiting calls and leases.

import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { foreignSignal } from "../support/foreign-signal.ts";
import { local, MAX_SIZE, useJobQueues } from "../support/job-queues.ts";

const LONG = 600_000;
/** For a call to get from its first try to its wait. No result depends on its being enough. */
const SETTLE_MS = 30;
const STATES = ["ready", "delayed", "leased", "dead"];
const KINDS = useJobQueues();

const leaseNext = (queue, terms) => queue.lease({ leaseMs: LONG, ...terms });

/** The new entry must be the first to pop. */
async function pushAndLend(queue, item, score, terms) {
  await queue.push(item, score);
  return leaseNext(queue, terms);
}

const pushAndFail = async (queue, item, score) => (await pushAndLend(queue, item, score)).fail();

/** Each state that has entries, as "item score attempts". The counts must agree. */
async function contents(queue) {
  const [counts, ...lists] = await Promise.all([
    queue.counts(),
    ...STATES.map((state) => queue.list(state)),
  ]);
  const found = STATES.map((state, index) => [state, lists[index]]);
  expect(counts).toEqual(Object.fromEntries(found.map(([state, list]) => [state, list.length])));
  const show = ({ item, score, attempts }) => `${item} ${score} ${attempts}`;
  return Object.fromEntries(
    found.filter(([, list]) => list.length > 0).map(([state, list]) => [state, list.map(show)]),
  );
}

describe.each(KINDS)("%s", (_name, open) => {
  test("push replaces, and remove takes out", async () => {
    const [queue] = await open();
    for (const item of "abc") await queue.push(item, 5n);
    await queue.push("a", 5n);
    await queue.push("c", -7n);
    expect([await queue.remove("b"), await queue.remove("b")]).toEqual([true, false]);
    expect([await queue.popAsync(), await queue.popAsync()]).toEqual([
      ["a", 5n],
      ["c", -7n],
    ]);
  });

  test("pushIfAbsent changes no ready, delayed or dead entry, even in a full queue", async () => {
    const [queue, other] = await open();
    await pushAndFail(queue, "dead", 1n);
    await pushAndLend(queue, "leased", 2n);
    await (await pushAndLend(queue, "ready", 3n)).release();
    expect(await other.pushIfAbsent("delayed", 4n, { delayMs: LONG })).toBe(true);
    expect(await other.pushIfAbsent("leased", 3n)).toBe(true);
    for (const item of ["dead", "ready", "delayed", "leased"]) {
      expect(await other.pushIfAbsent(item, 9n)).toBe(false);
      expect(await other.pushIfAbsent(item, 9n, { delayMs: LONG })).toBe(false);
    }
    await expect(other.pushIfAbsent("new", 1n)).rejects.toThrow(/full/);
    await expect(other.pushIfAbsent("ready", "9")).rejects.toThrow(TypeError);
    await expect(other.pushIfAbsent("ready", 9n, { delay: 1 })).rejects.toThrow(TypeError);
    expect(await contents(queue)).toEqual({
      ready: ["ready 3 1", "leased 3 0"],
      delayed: ["delayed 4 0"],
      leased: ["leased 2 1"],
      dead: ["dead 1 1"],
    });
  });

  test("of two pushIfAbsent at once one pushes, and it wakes a call that waits", async () => {
    const [queue, other] = await open();
    const pushed = await Promise.all([queue.pushIfAbsent("a", 1n), other.pushIfAbsent("a", 1n)]);
    expect([pushed.sort(), await queue.next()]).toEqual([[false, true], "a"]);
    const waiting = other.popAsync();
    await sleep(SETTLE_MS);
    expect([await queue.pushIfAbsent("a", 2n), await waiting]).toEqual([true, ["a", 2n]]);
  });

  test("the error of a full queue says how many entries are dead", async () => {
    const [queue] = await open();
    for (let id = 0; id < MAX_SIZE; id++) await queue.push(`job-${id}`, 1n);
    await expect(queue.push("new", 1n)).rejects.toThrow(/ is 5$/);
    await (await leaseNext(queue)).fail();
    await expect(queue.push("new", 1n)).rejects.toThrow(/ is 5, and 1 entry is dead/);
    for (let id = 1; id < MAX_SIZE; id++) await (await leaseNext(queue)).fail();
    for (const method of ["push", "update", "pushIfAbsent"]) {
      await expect(queue[method]("new", 1n)).rejects.toThrow(/ is 5, and 5 entries are dead/);
    }
  });

  test("a delayed entry can be found and changed, and pops once it is due", async () => {
    const [queue, other] = await open();
    await queue.push("far", 9n, { delayMs: LONG });
    await queue.update("far", 1n);
    expect([await queue.score("far"), await queue.peek()]).toEqual([10n, undefined]);
    const waiting = other.popAsync();
    await sleep(SETTLE_MS);
    const start = performance.now();
    await queue.push("near", 1n, { delayMs: 40.5 });
    expect(await waiting).toEqual(["near", 1n]);
    expect(performance.now() - start).toBeGreaterThanOrEqual(40.5);
    expect(await queue.remove("far")).toBe(true);
  });

  test("waiting calls are served oldest first, and hold up no other call", async () => {
    const [queue, other] = await open();
    const waiting = [queue.popAsync(), queue.lease({ leaseMs: LONG }), queue.popAsync()];
    expect(await queue.peek()).toBeUndefined();
    await sleep(SETTLE_MS);
    for (const item of "abc") await other.update(item, 1n);
    const [first, second, third] = await Promise.all(waiting);
    expect([first[0], second.item, third[0]]).toEqual([..."abc"]);
  });

  test("a call that times out or is aborted takes nothing", async () => {
    const [queue, other] = await open();
    const controller = new AbortController();
    const { signal } = controller;
    const aborted = [queue.popAsync({ signal }), queue.lease({ leaseMs: LONG, signal })];
    const outcomes = Promise.allSettled(aborted);
    expect(await queue.popAsync({ timeoutMs: 40 })).toBeUndefined();
    controller.abort("stop");
    expect((await outcomes).map(({ reason }) => reason)).toEqual(["stop", "stop"]);
    expect(await queue.lease({ leaseMs: LONG, timeoutMs: 20 })).toBeUndefined();
    await other.push("a", 1n);
    expect(await queue.popAsync({ timeoutMs: 0 })).toEqual(["a", 1n]);
  });

  test("a lease that runs out comes back to a call that waits, and is then over", async () => {
    const [queue, other] = await open();
    await queue.push("a", 3n);
    const lease = await queue.lease({ leaseMs: LONG });
    const waiting = other.lease({ leaseMs: LONG });
    await sleep(SETTLE_MS);
    expect(await lease.extend(20)).toBe(true);
    const again = await waiting;
    expect(again).toMatchObject({ item: "a", score: 3n });
    expect([await lease.ack(), await lease.release(), await lease.extend(5)]).toEqual([
      false,
      false,
      false,
    ]);
    expect([await again.ack(), await again.ack()]).toEqual([true, false]);
  });

  test.each([
    ["push", ["b", 1n, { delayMs: -Infinity }], RangeError],
    ["push", ["b", "1"], TypeError],
    ["push", ["b", 1n << 63n], RangeError],
    ["popAsync", [{ timeoutMs: Number.NaN }], RangeError],
    ["popAsync", [{ signal: AbortSignal.abort(new SyntaxError()) }], SyntaxError],
    ["lease", [{ leaseMs: 0 }], RangeError],
    ["lease", [{}], TypeError],
    ["lease", [{ leaseMs: 5, maxAttempts: 0 }], RangeError],
    ["lease", [{ leaseMs: 5, maxAttempts: 1.5 }], RangeError],
    ["lease", [{ leaseMs: 5, maxAttempts: "3" }], TypeError],
    ["lease", [{ leaseMs: 5, signal: { aborted: false } }], TypeError],
    ["list", ["failed"], /ready.*delayed.*leased.*dead/],
    ["list", ["ready", -1], RangeError],
    ["list", ["ready", "1"], TypeError],
  ])("a bad %s is refused (%#)", async (method, args, kind) => {
    const [queue] = await open();
    await queue.push("a", 1n);
    await expect(queue[method](...args)).rejects.toThrow(kind);
    expect([await queue.next(), await queue.next()]).toEqual(["a", undefined]);
  });

  test("a negative delay means due now", async () => {
    const [queue] = await open();
    await queue.push("a", 1n, { delayMs: -0.5 });
    await (await leaseNext(queue, { timeoutMs: 0 })).release({ delayMs: -LONG });
    expect(await contents(queue)).toEqual({ ready: ["a 1 1"] });
  });

  test("a signal of another realm ends a wait, and is then let go", async () => {
    const [queue, other] = await open();
    const [signal, unused] = [foreignSignal(), foreignSignal()];
    const outcomes = Promise.allSettled([queue.popAsync({ signal }), leaseNext(queue, { signal })]);
    const waiting = leaseNext(queue, { signal: unused });
    await sleep(SETTLE_MS);
    signal.abort({ reason: "stop" });
    expect((await outcomes).map(({ reason }) => reason)).toEqual(["stop", "stop"]);
    await other.push("a", 1n);
    expect((await waiting).item).toBe("a");
    expect([signal.listeners.size, unused.listeners.size]).toEqual([0, 0]);
  });

  test("a lease can be settled in every way after close", async () => {
    const [queue, other] = await open();
    const [a, b, c] = await Promise.all([..."abc"].map((item) => pushAndLend(queue, item, 1n)));
    await queue.close();
    const settled = [a.extend(LONG), a.ack(), a.ack(), b.release(), c.fail()];
    expect(await Promise.all(settled)).toEqual([true, true, false, true, true]);
    expect(await contents(other)).toEqual({ ready: ["b 1 1"], dead: ["c 1 1"] });
  });

  describe("attempts", () => {
    test("each lease counts, update keeps the count, and push starts anew", async () => {
      const [queue, other] = await open();
      await (await pushAndLend(queue, "a", 1n)).release({ delayMs: 5 });
      await queue.update("a", 1n);
      const second = await leaseNext(other);
      await second.extend(5);
      const third = await leaseNext(queue);
      await third.release();
      await queue.update("a", 1n);
      expect([second.attempts, third.attempts]).toEqual([2, 3]);
      expect(await contents(queue)).toEqual({ ready: ["a 3 3"] });
      expect((await pushAndLend(queue, "a", 1n)).attempts).toBe(1);
    });

    test("an entry that is popped or acknowledged leaves no count behind", async () => {
      const [queue] = await open();
      await (await pushAndLend(queue, "a", 1n)).release();
      await queue.next();
      await (await pushAndLend(queue, "b", 1n)).ack();
      for (const item of "ab") await queue.update(item, 1n);
      expect(await contents(queue)).toEqual({ ready: ["a 1 0", "b 1 0"] });
    });

    test("the last one dies on release, even with a delay", async () => {
      const [queue, other] = await open();
      await (await pushAndLend(queue, "a", 1n, { maxAttempts: 2 })).release();
      expect(await (await leaseNext(other, { maxAttempts: 2 })).release({ delayMs: LONG })).toBe(
        true,
      );
      expect(await contents(queue)).toEqual({ dead: ["a 1 2"] });
    });

    test("a poison job dies when its last lease runs out, and the next job runs", async () => {
      const [queue, other] = await open();
      await pushAndLend(queue, "poison", 9n, { leaseMs: 5, maxAttempts: 2 });
      const last = await leaseNext(other, { maxAttempts: 2 });
      await queue.push("good", 1n);
      await last.extend(5);
      await sleep(SETTLE_MS);
      expect([(await leaseNext(queue)).item, await last.ack()]).toEqual(["good", false]);
      expect(await contents(queue)).toEqual({ leased: ["good 1 1"], dead: ["poison 9 2"] });
    });

    test("the limit is the lease's own, and a waiting call keeps it", async () => {
      const [queue, other] = await open();
      await (await pushAndLend(queue, "a", 1n, { maxAttempts: 2 })).release();
      const unlimited = await leaseNext(queue, { maxAttempts: Infinity });
      const waiting = leaseNext(other, { maxAttempts: 1 });
      await sleep(SETTLE_MS);
      await unlimited.release();
      await (await waiting).release();
      expect(await contents(queue)).toEqual({ dead: ["a 1 3"] });
    });

    test("entries that merge keep the better score and the higher count", async () => {
      const [queue] = await open();
      const lease = await pushAndLend(queue, "a", 1n);
      await queue.push("a", 7n);
      await lease.release();
      expect(await contents(queue)).toEqual({ ready: ["a 7 1"] });
    });
  });

  describe("dead entries", () => {
    test("fail ends the lease, and nothing pops or finds its entry", async () => {
      const [queue, other] = await open();
      const lease = await pushAndLend(queue, "a", 4n);
      const settled = [lease.fail(), lease.fail(), lease.ack(), lease.release()];
      expect(await Promise.all(settled)).toEqual([true, false, false, false]);
      const found = [
        other.score("a"),
        other.peek(),
        other.next(),
        leaseNext(other, { timeoutMs: 5 }),
      ];
      expect(await Promise.all(found)).toEqual(Array(4).fill(undefined));
      expect(await contents(other)).toEqual({ dead: ["a 4 1"] });
    });

    test("push and update start from nothing, and remove finds one", async () => {
      const [queue] = await open();
      for (const item of "abc") await pushAndFail(queue, item, 50n);
      await queue.push("a", 1n, { delayMs: LONG });
      await queue.update("b", 2n);
      expect([await queue.remove("c"), await queue.remove("c")]).toEqual([true, false]);
      expect(await contents(queue)).toEqual({ ready: ["b 2 0"], delayed: ["a 1 0"] });
    });

    test("revive wakes a waiter, with the score and no attempts", async () => {
      const [queue, other] = await open();
      await pushAndFail(queue, "é", -4n);
      const waiting = leaseNext(other);
      await sleep(SETTLE_MS);
      expect(await queue.revive("é")).toBe(true);
      expect(await waiting).toMatchObject({ item: "é", score: -4n, attempts: 1 });
      await queue.push("ready", 1n);
      for (const item of ["é", "ready", "absent"]) expect(await queue.revive(item)).toBe(false);
    });

    test("a lease that dies while its item is queued just ends", async () => {
      const [queue] = await open();
      const a = await pushAndLend(queue, "a", 9n);
      const b = await pushAndLend(queue, "b", 9n, { maxAttempts: 1 });
      await queue.push("a", 1n);
      await queue.push("b", 1n, { delayMs: LONG });
      expect([await a.fail(), await b.release()]).toEqual([true, true]);
      expect(await contents(queue)).toEqual({ ready: ["a 1 0"], delayed: ["b 1 0"] });
    });

    test.each([
      ["release", { ready: ["a 7 2"], dead: ["b 1 1"] }],
      ["fail", { dead: ["b 1 1", "a 7 2"] }],
    ])("%s of another lease of the item merges with it", async (method, expected) => {
      const [queue] = await open();
      await (await pushAndLend(queue, "a", 3n)).release();
      const older = await leaseNext(queue);
      await pushAndFail(queue, "a", 7n);
      await pushAndFail(queue, "b", 1n);
      await older[method]();
      expect(await contents(queue)).toEqual(expected);
    });

    test("they count towards the size limit, but need no room to come back", async () => {
      const [queue] = await open();
      for (let index = 0; index < MAX_SIZE; index++) await pushAndFail(queue, `job${index}`, 1n);
      await expect(queue.push("new", 1n)).rejects.toThrow(/full/);
      await expect(queue.update("new", 1n)).rejects.toThrow(/full/);
      expect(await queue.revive("job0")).toBe(true);
      await queue.push("job1", 1n);
      await queue.update("job2", 1n);
      await queue.remove("job3");
      await queue.push("new", 1n);
      expect(await queue.counts()).toEqual({ ready: 4, delayed: 0, leased: 0, dead: 1 });
    });
  });

  describe("looking inside", () => {
    test.each([
      ["ready", "bca", (queue, item, rank) => queue.push(item, 9n - BigInt(rank >> 1))],
      ["delayed", "bca", (queue, item, rank) => queue.push(item, 1n, { delayMs: LONG << rank })],
      [
        "leased",
        "bca",
        (queue, item, rank) => pushAndLend(queue, item, 1n, { leaseMs: LONG << rank }),
      ],
      ["dead", "abc", (queue, item, rank) => pushAndFail(queue, item, BigInt(rank))],
    ])("the %s are listed in order, up to a limit, and stay", async (state, order, add) => {
      const [queue, other] = await open();
      expect(await contents(queue)).toEqual({});
      for (const [item, rank] of Object.entries({ a: 2, b: 0, c: 1 })) await add(queue, item, rank);
      for (const limit of [0, 2, 4, 2 ** 32, Infinity, undefined]) {
        const items = (await other.list(state, limit)).map(({ item }) => item);
        expect(items.join("")).toBe(order.slice(0, limit));
      }
    });

    test("an entry is its item, its score and its attempts", async () => {
      const [queue] = await open();
      const score = 1n - (1n << 53n);
      await pushAndLend(queue, "+1", score);
      expect(await queue.list("leased")).toEqual([{ item: "+1", score, attempts: 1 }]);
    });

    test.each([
      ["counts", [], { ready: 0, delayed: 0, leased: 0, dead: 1 }],
      ["list", ["leased"], []],
      ["list", ["dead"], [{ item: "a", score: 1n, attempts: 1 }]],
      ["revive", ["a"], true],
      ["remove", ["a"], true],
    ])("%s(%j) sees a lease that ran out unnoticed", async (method, args, expected) => {
      const [queue] = await open();
      await pushAndLend(queue, "a", 1n, { leaseMs: 1, maxAttempts: 1 });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      expect(await queue[method](...args)).toEqual(expected);
    });
  });

  // AsyncQueue has a model of its own, in test/async.
  test.skipIf(open === local)("random calls give what they give on AsyncQueue", () => {
    const item = fc.constantFrom(..."aabbcdefg");
    const score = fc.bigInt(0n, 3n);
    const delay = fc.record({ delayMs: fc.constantFrom(0, 0, -1, LONG) });
    const terms = fc.record({
      leaseMs: fc.constant(LONG),
      timeoutMs: fc.constant(0),
      maxAttempts: fc.constantFrom(1, 2, undefined),
    });
    const step = fc.oneof(
      fc.tuple(fc.constant("push"), item, score, delay),
      fc.tuple(fc.constant("update"), item, score),
      fc.tuple(fc.constantFrom("remove", "score", "revive"), item),
      fc.tuple(fc.constantFrom("next", "peek")),
      { arbitrary: fc.tuple(fc.constant("lease"), terms), weight: 2 },
      fc.tuple(fc.constantFrom("ack", "fail"), fc.nat(3)),
      fc.tuple(fc.constant("release"), fc.nat(3), delay),
    );
    async function play(queue, steps) {
      const leases = [];
      const seen = [];
      for (const [name, ...args] of steps) {
        const isOnLease = ["ack", "release", "fail"].includes(name);
        const call = isOnLease ? leases.at(-1 - args[0])?.[name](args[1]) : queue[name](...args);
        const result = await Promise.resolve(call).catch((error) => /full/.test(error.message));
        if (result?.ack) leases.push(result);
        const [{ items }, inside] = await Promise.all([queue.stats(), contents(queue)]);
        seen.push(
          result?.ack ? [result.item, result.score, result.attempts] : result,
          items,
          inside,
        );
      }
      return seen;
    }
    return fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 60, maxLength: 80 }), async (steps) => {
        expect(await play((await open())[0], steps)).toEqual(await play(local()[0], steps));
      }),
      { seed: 13, numRuns: 10 },
    );
  });

  test.skipIf(open === local)(
    "a token works from any client, and close ends the waits",
    async () => {
      const [queue, other] = await open();
      await queue.push("a", 1n);
      const { token } = await queue.lease({ leaseMs: LONG });
      const waiting = [queue.popAsync(), queue.popAsync()];
      await sleep(SETTLE_MS);
      await queue.close();
      expect(await Promise.all(waiting)).toEqual([undefined, undefined]);
      await expect(other.ack("a b")).rejects.toThrow(RangeError);
      expect([await other.ack("wrong"), await other.release(token)]).toEqual([false, true]);
      expect(await other.stats()).toMatchObject({ items: 1, pools: 1, updates: 0 });
      expect(await other.fail(token)).toBe(false);
      expect(await queue.fail((await leaseNext(other)).token)).toBe(true);
    },
  );
});
