// What every remote queue does about wake-ups, shown on a source that never wakes its waiters.

import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { JobCalls } from "../../src/remote/job-calls.ts";

function neverWoken() {
  const ready = [];
  const queue = new JobCalls({
    takeNow: async () => ready.shift(),
    takeWithin: (_terms, waitMs, stop) =>
      (waitMs === Infinity ? once(stop, "abort") : sleep(waitMs)).then(() => undefined),
    close: (waitsEnded) => waitsEnded,
  });
  return { queue, ready };
}

test("a waiter checks once more before it times out", async () => {
  const { queue, ready } = neverWoken();
  const waiting = queue.popAsync({ timeoutMs: 200 });
  ready.push(["a", 1n, "", 0]);
  expect(await waiting).toEqual(["a", 1n]);
});

test("a waiter behind another also checks once more, unless close ends it", async () => {
  const { queue, ready } = neverWoken();
  const [first, second] = [queue.popAsync(), queue.lease({ leaseMs: 5, timeoutMs: 200 })];
  ready.push(["a", 1n, "token", 1], ["b", 1n, "", 0]);
  expect(await second).toMatchObject({ item: "a" });
  await queue.close();
  expect([await first, ready.length]).toEqual([undefined, 1]);
});
