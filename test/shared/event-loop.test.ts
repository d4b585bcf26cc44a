import { expect, test } from "vitest";
import { SharedQueue } from "../../src/shared/index.ts";
import { roundsUntilTimer } from "../support/starving.ts";

const ignore = () => {};

test.each([
  ["push and popAsync", (queue) => queue.push(1, 1) ?? queue.popAsync()],
  ["a hand-over", (queue) => Promise.all([queue.popAsync(), queue.push(1, 1)])],
  ["popAsync with timeoutMs 0", (queue) => queue.popAsync({ timeoutMs: 0 })],
  ["a closed queue", (queue) => queue.close() ?? queue.popAsync()],
  ["a disposed queue", (queue) => queue.dispose() ?? queue.popAsync().catch(ignore)],
  ["an aborted signal", (queue) => queue.popAsync({ signal: AbortSignal.abort() }).catch(ignore)],
])("a timer runs beside a loop of %s", async (_name, round) => {
  const queue = new SharedQueue({ maxSize: 1 });
  expect(await roundsUntilTimer(() => round(queue))).toBeLessThan(Infinity);
});
