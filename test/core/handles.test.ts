import { describe, expect, test } from "vitest";
import { AddressableHeap } from "../../src/index.ts";
import { ascending, drainItems, ENGINE_OPTIONS, range } from "./support/variants.ts";

// random-operations.test.ts holds handles to a model. These are the sizes and inputs that it lacks.

const OPTIONS = [...ENGINE_OPTIONS.map((engine) => ({ engine })), { compare: ascending }];
const BY_HANDLE = ["has", "get", "score", "remove", "change"];

describe.each(OPTIONS)("with %o", (options) => {
  const create = (more) => new AddressableHeap({ order: "min", ...options, ...more });

  test("the same item has a handle for each entry, and a moved entry is the newest", () => {
    const heap = create();
    const [first, second] = [heap.push("a", 1), heap.push("a", 2), heap.push("b", 1)];
    expect(heap.change(first, 1)).toBe(1);
    expect(heap.remove(second)).toBe("a");
    expect(drainItems(heap)).toEqual(["b", "a"]);
  });

  test("what is no number is a TypeError, and a number that is no handle is dead", () => {
    const heap = create();
    const handle = heap.push("a", 1);
    for (const method of BY_HANDLE) {
      for (const bad of [undefined, null, `${handle}`, BigInt(handle), [handle], Object(handle)]) {
        expect(() => heap[method](bad, 2)).toThrow(TypeError);
        expect(() => heap[method](bad, 2)).toThrow(/^handle must be the number that push gave/);
      }
      const near = [handle + 0.5, -handle, handle + 2 ** 32, handle + 32];
      for (const dead of [0, -0, -1, 1, 31, NaN, Infinity, 2 ** 52, 2 ** 53, ...near]) {
        expect(heap[method](dead, 2), `${method}(${dead})`).toBe(
          method === "has" ? false : undefined,
        );
      }
    }
    expect([...heap]).toEqual([["a", 1]]);
  });

  test("a bad score changes nothing, and is refused for a dead handle too", () => {
    const heap = create();
    const dead = heap.push("gone", 0);
    heap.pop();
    const handle = heap.push("a", 1);
    heap.push("b", 1);
    for (const bad of options.compare ? [undefined] : [undefined, NaN, "1", 1n, null]) {
      expect(() => heap.change(handle, bad)).toThrow(/^score must be/);
      expect(() => heap.change(handle, () => bad)).toThrow(/^score must be/);
      expect(() => heap.change(dead, bad)).toThrow(/^score must be/);
    }
    expect(heap.peekHandle()).toBe(handle);
    expect(drainItems(heap)).toEqual(["a", "b"]);
  });

  test("handles outlive growth, a clone, retain, rescore and shrinkToFit", () => {
    let heap = create();
    const handles = range(20_000, (item) => heap.push(item, (item * 7919) % 20_000));
    heap = heap.clone();
    const isKept = (item) => item % 3 === 1 && item < 9000;
    heap.retain(isKept);
    heap.rescore((item) => -item);
    heap.shrinkToFit();
    expect(heap.capacity).toBe(8999);
    const later = range(20_000, (item) => heap.push(-1 - item, 1));
    expect(handles.map((handle) => heap.get(handle))).toEqual(
      range(20_000, (item) => (isKept(item) ? item : undefined)),
    );
    expect(later.map((handle) => heap.get(handle))).toEqual(range(20_000, (item) => -1 - item));
    expect(heap.peekHandle()).toBe(handles[8998]);
  });

  test("handles stay dead when the room of a peak is given back, and is filled again", () => {
    let heap = create();
    const seen = new Set();
    for (const size of [20_000, 9000, 20_000, 20_000]) {
      const handles = range(size, (item) => heap.push(item, item));
      expect(handles.every((handle, item) => heap.get(handle) === item)).toBe(true);
      expect([...seen].some((handle) => heap.has(handle))).toBe(false);
      for (const handle of handles) seen.add(handle);
      heap.clear();
      if (size === 9000) heap = heap.clone();
      else heap.shrinkToFit();
    }
    expect(seen.size).toBe(69_000);
  });

  test("no handle comes twice, however its slot was emptied", () => {
    const heap = create();
    const seen = new Set();
    const ways = [
      () => heap.pop(),
      () => heap.clear(),
      () => heap.remove(heap.peekHandle()),
      () => heap.retain(() => false),
      () => heap.popMany(1) && heap.shrinkToFit(),
      () => heap.replaceTop("b", 1) && seen.add(heap.peekHandle()) && heap.pop(),
    ];
    for (let round = 0; round < 100; round++) {
      for (const empty of ways) {
        seen.add(heap.push("a", 1));
        empty();
      }
    }
    heap.push("a", 1);
    expect(seen.size).toBe(700);
    expect([...seen].filter((handle) => heap.has(handle) || !(handle > 0))).toEqual([]);
  });

  test("an iterator notices a move, and a callback cannot make one", () => {
    const heap = create();
    const [handle] = range(300, (item) => heap.push(item, item));
    const iterator = heap.entries();
    heap.change(handle, 5);
    expect(() => iterator.next()).toThrow(/changed during iteration/);
    expect(() => heap.retain(() => heap.remove(handle))).toThrow(/inside one of its callbacks/);
    expect(() => heap.change(handle, () => heap.change(handle, 1))).toThrow(/inside one of/);
    expect(heap.score(handle)).toBe(5);
  });

  test("a disposed heap refuses its handles", () => {
    const heap = create();
    const handle = heap.push("a", 1);
    heap.dispose();
    for (const method of [...BY_HANDLE, "peekHandle"]) {
      expect(() => heap[method](handle, 1)).toThrow(/disposed/);
    }
  });
});

test("a comparator that throws leaves every handle as it was", () => {
  let isBroken = false;
  const heap = new AddressableHeap({
    compare(a, b) {
      if (isBroken) throw new Error("broken");
      return a - b;
    },
  });
  const handles = range(20, (item) => heap.push(item, item));
  isBroken = true;
  for (const call of [
    () => heap.push(1, 1),
    () => heap.replaceTop(1, 1),
    () => heap.change(handles[3], 99),
    () => heap.remove(handles[19]),
    () => heap.pushMany([1, 2], [1, 2]),
    () => heap.shrinkToFit(),
  ]) {
    expect(call).toThrow("broken");
  }
  isBroken = false;
  expect(handles.map((handle) => [heap.get(handle), heap.score(handle)])).toEqual(
    range(20, (item) => [item, item]),
  );
});
