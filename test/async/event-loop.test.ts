import { expect, test } from "vitest";
import { AsyncQueue } from "../../src/async/index.ts";
import { roundsUntilTimer } from "../support/starving.ts";

const LONG = { leaseMs: 1e9 };
const ignore = () => {};

test.each([
  ["lease and release", async (queue) => (await queue.lease(LONG)).release()],
  ["popAsync and push", async (queue) => queue.push(...(await queue.popAsync()))],
  ["pushAsync", (queue) => queue.pushAsync("a", 1)],
  ["pushAsync with no room and timeoutMs 0", (queue) => queue.pushAsync("b", 1, { timeoutMs: 0 })],
  ["popAsync with timeoutMs 0", (queue) => queue.popAsync({ timeoutMs: 0 })],
  ["lease with timeoutMs 0", (queue) => queue.lease({ ...LONG, timeoutMs: 0 })],
  ["popAsync on a closed queue", (queue) => queue.close() ?? queue.popAsync()],
  [
    "pushAsync on a closed queue",
    (queue) => queue.close() ?? queue.pushAsync("a", 1).catch(ignore),
  ],
  ["onIdle", (queue) => queue.clear() ?? queue.onIdle()],
  ["an iterator", (queue) => queue.close() ?? queue[Symbol.asyncIterator]().next()],
  ["a disposed queue", (queue) => queue.dispose() ?? queue.popAsync().catch(ignore)],
  ["bad options", (queue) => queue.lease({}).catch(ignore)],
  ["an aborted signal", (queue) => queue.popAsync({ signal: AbortSignal.abort() }).catch(ignore)],
  ["a hand-over", (queue) => Promise.all([queue.pop(), queue.popAsync(), queue.push("a", 1)])],
  ["a wait for room", (queue) => Promise.all([queue.pushAsync({}, 1), queue.pop()])],
  [
    "a wait for idleness",
    (queue) => Promise.all([queue.push("a", 1), queue.onIdle(), queue.pop()]),
  ],
  [
    "a wait that is aborted",
    (queue) => {
      const stop = new AbortController();
      return Promise.allSettled([queue.onIdle({ signal: stop.signal }), stop.abort()]);
    },
  ],
])("a timer runs beside a loop of %s", async (_name, round) => {
  const queue = new AsyncQueue({ maxSize: 1 });
  queue.push("a", 1);
  expect(await roundsUntilTimer(() => round(queue))).toBeLessThan(Infinity);
});

test.each([
  ["popAsync", (queue) => queue.push("a", 1) ?? queue.popAsync()],
  ["lease", async (queue) => queue.push("a", 1) ?? (await queue.lease(LONG)).ack()],
  ["pushAsync", (queue) => queue.pushAsync("a", 1)],
  ["onIdle", (queue) => queue.onIdle()],
  ["a hand-over", (queue) => Promise.all([queue.popAsync(), queue.push("a", 1)])],
])("a timer runs beside a loop of %s on a new queue each time", async (_name, round) => {
  expect(await roundsUntilTimer(() => round(new AsyncQueue()))).toBeLessThan(Infinity);
});

test("results keep their order across the turns of the event loop", async () => {
  const count = 40_000;
  const queue = new AsyncQueue({ order: "min" });
  for (let id = 0; id < count; id++) queue.push(id, id);
  const seen = [];
  const work = async () => {
    while (!queue.isEmpty()) seen.push((await queue.popAsync())[0]);
  };
  await Promise.all([work(), work(), work()]);
  expect([seen.length, seen.findIndex((id, index) => id !== index)]).toEqual([count, -1]);
});
