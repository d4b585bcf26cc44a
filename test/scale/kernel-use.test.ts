// No result shows where a queue runs, so this counts the calls into WASM.

import { expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

const COUNT_CALLS = `
  globalThis.calls = 0;
  const counted = (value) => typeof value === "function" ? (...args) => (calls++, value(...args)) : value;
  WebAssembly.Instance = class extends WebAssembly.Instance {
    get exports() {
      return Object.fromEntries(Object.entries(super.exports).map(([name, value]) => [name, counted(value)]));
    }
  };`;

function findKernelUse(library, name) {
  const create = (options) =>
    name === "TopN" ? new library.TopN(100_000, options) : new library[name](options);
  const write = (subject, count) => {
    for (let i = 0; i < count; i++) {
      subject.push((i * 7919) % 100_003);
      if (i % 3 === 2) (subject.pop ?? subject.popWorst ?? subject.median).call(subject);
    }
    return subject;
  };
  const usesKernels = (subject) => {
    globalThis.calls = 0;
    write(subject, 200);
    return globalThis.calls > 0;
  };
  const batched = create();
  batched.pushMany(Float64Array.from({ length: 50_000 }, (_, i) => i));
  const reserved = create();
  reserved.reserve?.(50_000);
  return {
    wasm: usesKernels(create({ engine: "wasm" })),
    js: usesKernels(write(create({ engine: "js" }), 5000)),
    small: usesKernels(create()),
    busy: usesKernels(write(create(), 5000)),
    roomy: usesKernels(create({ capacity: 50_000 })),
    batched: usesKernels(batched),
    reserved: !reserved.reserve || usesKernels(reserved),
  };
}

test.each([
  "Heap",
  "AddressableHeap",
  "PriorityQueue",
  "DoubleEndedHeap",
  "DoubleEndedQueue",
  "TopN",
  "MedianHeap",
])("a %s runs on the kernels once it is large or busy, or if told to", SLOW, async (name) => {
  expect(await inChild(findKernelUse, name, { before: COUNT_CALLS })).toMatchObject({
    wasm: true,
    js: false,
    small: false,
    busy: true,
    roomy: true,
    batched: true,
    reserved: true,
  });
});

function findUseBySearches(library, name) {
  const create = (options) => new library[name](options);
  const search = (queue) => {
    for (let i = 0; i < 100; i++) queue.push({ i }, (i * 37) % 101);
    globalThis.calls = 0;
    for (let i = 0; i < 10; i++) queue.pop();
    return globalThis.calls >= 10;
  };
  const first = search(create());
  for (let i = 0; i < 100; i++) search(create());
  const later = search(create());
  const inJs = search(create({ engine: "js" }));
  const sideBySide = Array.from({ length: 3 }, () => create()).map(search);
  // So many at once evict each other.
  Array.from({ length: 6 }, () => create()).map(search);
  const afterEvictions = search(create());
  for (let i = 0; i < 100; i++) search(create());
  return { first, later, inJs, sideBySide, afterEvictions, recovered: search(create()) };
}

test.each(["Heap", "AddressableHeap", "PriorityQueue"])(
  "a new %s begins on the kernels, once many have searched",
  SLOW,
  async (name) => {
    expect(await inChild(findUseBySearches, name, { before: COUNT_CALLS })).toMatchObject({
      first: false,
      later: true,
      inJs: false,
      sideBySide: [true, true, true],
      afterEvictions: false,
      recovered: true,
    });
  },
);

/** A tree takes a call for each push, and a bucket heap one for many. */
function findBucketUse({ Heap }) {
  const isInBuckets = (heap) => {
    globalThis.calls = 0;
    for (let i = 0; i < 100; i++) heap.push(i, 1e9);
    return globalThis.calls < 50;
  };
  const grow = (writesEach) => {
    const heap = new Heap({ order: "min", engine: "wasm" });
    for (let time = 0; heap.size < 1500; time++) {
      heap.push(time, time + ((time * 37) % 101));
      if (time % writesEach) heap.pop();
    }
    return heap;
  };
  const searched = new Heap({ engine: "wasm" });
  for (let size = 10; size <= 1500; size += 10) {
    searched.clear();
    for (let i = 0; i < size; i++) searched.push(i);
  }
  const [filled, cleared, lasting] = [grow(1), searched, grow(20)].map(isInBuckets);
  return { filled, cleared, lasting };
}

test("a small Heap leaves its tree only if many entries pass through it", SLOW, async () => {
  const found = await inChild(findBucketUse, undefined, { before: COUNT_CALLS });
  expect(found).toMatchObject({ filled: false, cleared: false, lasting: true });
});
