import { spawnSync } from "node:child_process";
import { inspect, isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { AsyncCore } from "../../src/async/async-core.ts";
import { AsyncQueue, QueueClosedError } from "../../src/async/index.ts";
import * as shared from "../../src/shared/index.ts";
import { ROOT } from "../docs/support/markdown.ts";

/** Runs a program on the built package, and gives what it printed. It has to end by itself. */
function run(program) {
  const source = `import { AsyncQueue } from "wasm-pqueue/async";
    const queue = new AsyncQueue(); ${program}`;
  const args = ["--expose-gc", "--input-type=module", "--eval", source];
  const options = { cwd: ROOT, encoding: "utf8", timeout: 60_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout.trim();
}

test("delays, leases and settled calls do not keep Node running", () => {
  const program = `
    queue.push("delayed", 1, { delayMs: 1e9 });
    const lease = queue.lease({ leaseMs: 1e9, timeoutMs: 1e9 });
    queue.push("leased", 1);
    await Promise.all([lease, queue.popAsync({ timeoutMs: 5 })]);
    console.log(queue.delayed, queue.leased);`;
  expect(run(program)).toBe("1 1");
});

test.each([
  ["an entry", "queue.popAsync()", 'queue.push("a", 1)', "[ 'a', 1 ]"],
  ["room", 'full.pushAsync("b", 1)', "full.pop()", "true"],
  ["idleness", "full.onIdle()", "full.pop()", "undefined"],
])("a call that waits for %s does", (_what, wait, free, result) => {
  const program = `
    const full = new AsyncQueue({ maxSize: 1 });
    full.push("a", 1, { delayMs: 1 });
    setTimeout(() => ${free}, 50).unref();
    console.log(await ${wait});`;
  expect(run(program)).toBe(result);
});

test("a million waits on one signal leave no listener and no memory", () => {
  const program = `
    const { getEventListeners } = await import("node:events");
    const { signal } = new AbortController();
    const used = () => (gc(), process.memoryUsage().heapUsed);
    let before = 0;
    for (let round = 0; round < 10_100; round++) {
      if (round === 100) before = used();
      const waits = Array.from({ length: 100 }, () => queue.popAsync({ signal, timeoutMs: 1e9 }));
      for (let id = 0; id < 100; id++) queue.push(id, 1);
      await Promise.all(waits);
    }
    console.log(getEventListeners(signal, "abort").length, used() - before < 1e6, queue.size);`;
  expect(run(program)).toBe("0 true 0");
});

test("there is one QueueClosedError, and one QueueFullError", () => {
  expect(QueueClosedError).toBe(shared.QueueClosedError);
  const program = `
    const [a, b] = [await import("wasm-pqueue/async"), await import("wasm-pqueue/shared")];
    console.log(a.QueueClosedError === b.QueueClosedError, a.QueueFullError === b.QueueFullError);`;
  expect(run(program)).toBe("true true");
});

test("a disposed queue does not keep Node running", () => {
  const program = `
    queue.popAsync({ timeoutMs: 1e9 }).catch((error) => console.log(error.message));
    queue.dispose();`;
  expect(run(program)).toMatch("disposed");
});

test("a queue has no table of attempts until a lease comes back", () => {
  const core = new AsyncCore();
  const lease = () => core.take({ leaseMs: 1e6, maxAttempts: 3 }, { timeoutMs: 0 });
  for (let id = 0; id < 100; id++) core.push(id % 50, id, id % 2 ? 1e6 : 0);
  core.pop();
  core.popMany(5);
  core.remove(1);
  core.ack(lease());
  expect(core.entries.attempts.counts).toBeUndefined();
  core.release(lease(), 0);
  expect(core.entries.attempts.counts.size).toBe(1);
});

test("console.log shows the counts and the first entries", async () => {
  const queue = new AsyncQueue();
  for (const item of ["dead", "leased", "ready"]) queue.push(item, 1);
  queue.push("delayed", 1, { delayMs: 1e6 });
  (await queue.lease({ leaseMs: 1e6 })).fail();
  await queue.lease({ leaseMs: 1e6 });
  const head = "AsyncQueue(1 ready, 1 delayed, 1 leased, 1 dead)";
  expect(inspect(queue)).toBe(`${head} [ [ 'ready', 1 ] ]`);
  expect(inspect([queue], { depth: 0 })).toBe(`[ ${head} ]`);
  for (let id = 0; id < 11; id++) queue.push(id, 0);
  expect(inspect(queue)).toMatch(/^AsyncQueue\(12 ready.*\[ 8, 0 \]\s*\] and 2 more$/s);
  queue.dispose();
  expect(inspect(queue)).toBe("AsyncQueue (disposed)");
});

test("console.log names a subclass, and ends on a queue that holds itself", () => {
  class Jobs extends AsyncQueue {}
  const queue = new Jobs();
  queue.push(queue, 1);
  expect(inspect(queue, { depth: null })).toMatch(/^Jobs\(1 ready/);
});

test("deep equality sees attempts and dead entries", async () => {
  const after = async (end) => {
    const queue = new AsyncQueue();
    queue.push("a", 1);
    end(await queue.lease({ leaseMs: 1e6 }), queue);
    return queue;
  };
  const ends = [
    (lease) => lease.ack(),
    (lease) => lease.fail(),
    (lease) => lease.release(),
    (lease, queue) => lease.ack() && queue.push("a", 1),
  ];
  for (const a of ends) {
    for (const b of ends) expect(isDeepStrictEqual(await after(a), await after(b))).toBe(a === b);
  }
});
