import { getEventListeners } from "node:events";
import { describe, expect, test } from "vitest";
import { QueueClosedError, QueueFullError, SharedQueue } from "../../src/shared/index.ts";
import { callOnFullStack } from "../core/support/full-stack.ts";

/** A full queue, on which a lock left held shows at once as a `LockTimeoutError`. */
function fullQueue() {
  const queue = new SharedQueue({ maxSize: 2, scores: "u32", lockTimeoutMs: 1 });
  queue.pushMany([1, 2], [10, 20]);
  return queue;
}

function expectUntouched(queue) {
  expect(queue.popMany(9)).toEqual({ items: Uint32Array.of(2, 1), scores: Uint32Array.of(20, 10) });
}

test("listing the entries on a full stack leaves the lock free", () => {
  const queue = fullQueue();
  callOnFullStack(() => queue.stats());
  expectUntouched(queue);
});

describe("bad input", () => {
  test.each([
    [undefined, TypeError, "maxSize must be an integer"],
    [{ maxSize: -1 }, RangeError, "maxSize"],
    [{ maxSize: 1e9 }, RangeError, "maxSize must be at most 90000000"],
    [{ maxSize: 1, order: "up" }, RangeError, "order"],
    [{ maxSize: 1, scores: "f32" }, RangeError, "scores"],
    [{ maxSize: 1, items: "any" }, RangeError, "items"],
    [{ maxSize: 1, lockTimeoutMs: 0 }, RangeError, "lockTimeoutMs"],
    [{ maxSize: 1, lockTimeoutMs: "5" }, TypeError, "lockTimeoutMs"],
    [{ maxSize: 1, capacity: 1 }, TypeError, 'Unknown option "capacity"'],
    [null, TypeError, "options"],
  ])("the options %j are refused", (options, kind, text) => {
    expect(() => new SharedQueue(options)).toThrow(kind);
    expect(() => new SharedQueue(options)).toThrow(text);
  });

  test.each([
    ["push", [3, 1], QueueFullError],
    ["pushIfHigher", [3, 1], QueueFullError],
    ["update", [3, 1], QueueFullError],
    ["pushMany", [[1, 3]], QueueFullError],
    ["push", ["1", 1], TypeError],
    ["push", [1, 1.5], RangeError],
    ["tryPush", [1, null], TypeError],
    ["update", [1, -11], RangeError],
    ["update", [1, "1"], TypeError],
    ["pushMany", [[1, -2]], RangeError],
    ["pushMany", [[1], [NaN]], RangeError],
    ["pushMany", [[1], []], RangeError],
    ["pushMany", [[1], null], TypeError],
    ["remove", [2 ** 32 + 1], RangeError],
    ["score", [undefined], TypeError],
    ["popMany", [-1], RangeError],
    ["popWait", [NaN], RangeError],
    ["popAsync", [100], TypeError],
    ["popAsync", [{ timeout: 1 }], TypeError],
    ["popAsync", [{ timeoutMs: -1 }], RangeError],
    ["popAsync", [{ signal: {} }], TypeError],
    ["popAsync", [new AbortController().signal], TypeError],
  ])("%s of %j throws, changes nothing and frees the lock", async (method, args, kind) => {
    const queue = fullQueue();
    await expect(async () => queue[method](...args)).rejects.toThrow(kind);
    expectUntouched(queue);
  });

  test("attach takes nothing but a handle of this version", () => {
    const queue = fullQueue();
    const { handle } = queue;
    for (const wrong of [
      undefined,
      null,
      queue,
      handle.memory,
      JSON.parse(JSON.stringify(handle)),
      { ...handle, memory: new WebAssembly.Memory({ initial: 1 }) },
      { ...handle, memory: new WebAssembly.Memory({ initial: 0, maximum: 1, shared: true }) },
      { ...handle, memory: new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }) },
    ]) {
      expect(() => SharedQueue.attach(wrong)).toThrow("handle must be the handle of a SharedQueue");
    }
    expect(() => SharedQueue.attach({ ...handle, version: "0.0.0" })).toThrow('is from "0.0.0"');
    expectUntouched(queue);
  });
});

test("attaching changes no byte", () => {
  const { handle } = fullQueue();
  const bytes = new Uint8Array(handle.memory.buffer);
  // Data segments and a runtime's state would land here.
  bytes.fill(0xa5, 256, 16384);
  const before = bytes.slice();
  expect(SharedQueue.attach(structuredClone(handle)).maxSize).toBe(2);
  expect(Buffer.compare(bytes, before)).toBe(0);
});

test.each([0, 1, 17, 1500, 600_000])("a queue of maxSize %i holds exactly that many", (maxSize) => {
  const queue = new SharedQueue({ maxSize, order: "min" });
  const items = new Uint32Array(new SharedArrayBuffer(4 * maxSize));
  for (let index = 0; index < maxSize; index++) items[index] = Math.imul(index + 1, 0x9e3779b1);
  queue.pushMany(items);
  expect(queue.tryPush(0)).toBe(false);
  expect(queue.stats()).toMatchObject({ items: maxSize, pools: maxSize });
  const popped = queue.popMany(maxSize).items;
  expect(items.sort().every((item, index) => item === popped[index])).toBe(true);
  expect(queue.isEmpty()).toBe(true);
});

test("a closed queue refuses every write, and still gives its entries", async () => {
  const queue = fullQueue();
  SharedQueue.attach(queue.handle).close();
  queue.close();
  expect(queue.closed).toBe(true);
  for (const write of [
    "push",
    "tryPush",
    "update",
    "pushIfAbsent",
    "pushIfHigher",
    "pushIfLower",
  ]) {
    expect(() => queue[write](1, 1)).toThrow(QueueClosedError);
  }
  expect(() => queue.pushMany([1], [1])).toThrow(QueueClosedError);
  expect([queue.popWait(), await queue.popAsync()]).toEqual([
    [2, 20],
    [1, 10],
  ]);
  expect([queue.popWait(), await queue.popAsync()]).toEqual([undefined, undefined]);
});

test("dispose ends one object and leaves the queue to the others", () => {
  const queue = fullQueue();
  const other = SharedQueue.attach(queue.handle);
  queue[Symbol.dispose]();
  expect(() => queue.pop()).toThrow("disposed");
  expectUntouched(other);
});

describe("popAsync", () => {
  test("serves its callers oldest first, and leaves no listener behind", async () => {
    const queue = new SharedQueue({ maxSize: 9 });
    const { signal } = new AbortController();
    const early = [queue.popAsync({ signal }), queue.popAsync({ timeoutMs: 2 ** 40 })];
    await new Promise((resolve) => setTimeout(resolve, 10));
    queue.pushMany([1, 2, 3]);
    const entries = await Promise.all([...early, queue.popAsync({ timeoutMs: 0 })]);
    expect(entries.map(([item]) => item)).toEqual([3, 2, 1]);
    expect(getEventListeners(signal, "abort")).toEqual([]);
    expect(await queue.popAsync({ timeoutMs: 0 })).toBeUndefined();
  });

  test("takes nothing with a signal that is aborted already", async () => {
    const queue = fullQueue();
    await expect(queue.popAsync({ signal: AbortSignal.abort("why") })).rejects.toBe("why");
    expectUntouched(queue);
  });

  test("takes nothing when an earlier listener of the abort uses the queue", async () => {
    const queue = new SharedQueue({ maxSize: 1 });
    const controller = new AbortController();
    let later: unknown;
    controller.signal.addEventListener("abort", () => {
      queue.push(7);
      later = queue.popAsync();
    });
    const aborted = queue.popAsync({ signal: controller.signal });
    controller.abort("why");
    await expect(aborted).rejects.toBe("why");
    expect(await later).toEqual([7, 7]);
  });
});
