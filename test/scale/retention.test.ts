import { expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

/** Removes an object in each possible way, and lists the ways after which it is still alive. */
async function findLeaks(library, { name, options, role }, { collect, thrownBy }) {
  // The watched entry has the highest score, 9. It is an item, or else a score for `compare`.
  const compare = (a, b) => a.value - b.value;
  const score = (value) => (role === "score" ? { value } : value);
  const settings = role === "score" ? { compare } : options;
  const pushed = (remove) => (queue, item, top) => {
    queue.push(item, top);
    remove(queue, item);
  };
  const either = {
    clear: pushed((queue) => queue.clear()),
    dispose: pushed((queue) => queue.dispose()),
    "a failed pushMany": (queue, item, top) =>
      thrownBy(() => queue.pushMany([item, undefined], [top, top])),
    control: pushed(() => {}),
  };
  const outrank = (top) => [..."cde"].map((item) => top.push(item, score(20)));
  const topWays = {
    losing: (top, item, best) => [outrank(top), top.push(item, best)],
    "being pushed out": pushed(outrank),
    pushMany: pushed((top) => top.pushMany([..."cde"], [20, 20, 20].map(score))),
    popWorst: pushed((top) => [..."abc"].map(() => top.popWorst())),
    resize: pushed((top) => [top.push("c", score(20)), top.resize(1)]),
  };
  const queueWays = {
    pop: pushed((queue) => queue.pop()),
    popEntry: pushed((queue) => queue.popEntry()),
    "popping to the end": pushed((queue) => [...queue.drain()]),
    popMany: pushed((queue) => queue.popMany(1)),
    popUntil: pushed((queue) => queue.popUntil(score(9))),
    replaceTop: pushed((queue) => queue.replaceTop("c", score(0))),
    pushPop: pushed((queue) => queue.pushPop("c", score(0))),
    "passing through pushPop": (queue, item, top) => queue.pushPop(item, top),
    retain: pushed((queue, item) => queue.retain((each) => each !== item)),
    "being appended": pushed((queue) => new library[name](settings).append(queue)),
    ...(name.endsWith("Queue") && { remove: pushed((queue, item) => queue.remove(item)) }),
    ...(name.startsWith("DoubleEnded") && {
      popMax: pushed((queue) => queue.popMax()),
      popMin: pushed((queue) => [..."abc"].map(() => queue.popMin())),
      removeAbove: pushed((queue) => queue.removeAbove(score(5))),
    }),
  };
  const ways = { ...either, ...(name === "TopN" ? topWays : queueWays) };
  const cases = Object.entries(ways).map(([way, run]) => {
    const queue = name === "TopN" ? new library.TopN(3, settings) : new library[name](settings);
    queue.pushMany(["a", "b"], [1, 2].map(score));
    const watched = { value: 9 };
    run(queue, ...(role === "score" ? ["x", watched] : [watched, 9]));
    return { way, queue, ref: new WeakRef(watched) };
  });
  await collect();
  return { alive: cases.filter(({ ref }) => ref.deref()).map(({ way }) => way) };
}

const CASES = [
  "Heap",
  "AddressableHeap",
  "PriorityQueue",
  "DoubleEndedHeap",
  "DoubleEndedQueue",
  "TopN",
].flatMap((name) => [
  { name, role: "item", options: { engine: "wasm" } },
  { name, role: "item", options: { engine: "js" } },
  { name, role: "score", options: { engine: "js" } },
]);

test.each(CASES)("$name on $options.engine lets go of a removed $role", SLOW, async (input) => {
  const { alive } = await inChild(findLeaks, input);
  // The control was never removed, which shows that the queues themselves were still alive.
  expect(alive).toEqual(["control"]);
});

test("a short-lived heap on WASM keeps no item alive", SLOW, async () => {
  async function scenario({ Heap }, _input, { collect }) {
    // After these, new heaps begin on WASM.
    for (let heap = 0; heap < 5; heap++) Heap.fromItems(Array(2000).keys()).push(0);
    const ways = {
      pop: (heap) => heap.pop() && heap,
      clear: (heap) => heap.clear() ?? heap,
      dispose: (heap) => heap.dispose() ?? heap,
      control: (heap) => heap,
      // Last, so that it still has its region.
      "being dropped": () => undefined,
    };
    const cases = Object.entries(ways).map(([way, run]) => {
      const [heap, watched] = [new Heap(), {}];
      heap.push(watched, 9);
      heap.push("other", 1);
      return { way, kept: run(heap), ref: new WeakRef(watched) };
    });
    await collect();
    return { alive: cases.filter(({ ref }) => ref.deref()).map(({ way }) => way) };
  }
  expect((await inChild(scenario)).alive).toEqual(["control"]);
});

const ON_WASM = ["Heap", "AddressableHeap", "PriorityQueue", "DoubleEndedQueue", "TopN"].flatMap(
  (name) => [{}, { engine: "wasm" }, { capacity: 5000 }].map((options) => ({ name, options })),
);

test.each(ON_WASM)("a dropped $name with $options lets go of its scoreOf", SLOW, async (input) => {
  async function scenario(library, { name, options }, { collect }) {
    const search = () => {
      const distances = Float64Array.from({ length: 600 }, (_, node) => (node * 37) % 101);
      const settings = { ...options, scoreOf: (node) => distances[node] };
      const queue = name === "TopN" ? new library.TopN(100, settings) : new library[name](settings);
      for (let node = 0; node < 600; node++) queue.push(node);
      for (let node = 0; node < 600; node++) queue.push(node);
      return new WeakRef(distances);
    };
    const refs = Array.from({ length: 50 }, search);
    await collect();
    return { alive: refs.filter((ref) => ref.deref()).length };
  }
  // Optimised code may still refer to one of the closures.
  expect((await inChild(scenario, input)).alive).toBeLessThanOrEqual(1);
});

test("a heap that was read by index is collected within the turn", SLOW, async () => {
  function scenario({ Heap }) {
    let sum = 0;
    for (let index = 0; index < 5000; index++) {
      const heap = new Heap();
      heap.push(new Array(8192).fill(0.5), 1);
      sum += heap[0][1];
    }
    globalThis.gc();
    return { sum, keptMb: process.memoryUsage().heapUsed / 2 ** 20 };
  }
  const { sum, keptMb } = await inChild(scenario);
  expect(sum).toBe(5000);
  expect(keptMb).toBeLessThan(30);
});
