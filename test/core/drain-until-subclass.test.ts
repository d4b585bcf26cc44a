import { describe, expect, test } from "vitest";
import {
  AddressableHeap,
  DoubleEndedHeap,
  DoubleEndedQueue,
  Heap,
  PriorityQueue,
} from "../../src/index.ts";

const CLASSES = { Heap, AddressableHeap, PriorityQueue, DoubleEndedHeap, DoubleEndedQueue };

describe.each(Object.entries(CLASSES))("a subclass of %s that cancels lazily", (_name, Class) => {
  class Lazy extends (Class as typeof Heap)<string, number> {
    override peekScore(): number | undefined {
      while (super.peek() === "cancelled") super.pop();
      return super.peekScore();
    }
  }

  test("keeps the entry past the horizon behind a cancelled one", () => {
    const events = new Lazy({ order: "min" });
    events.pushMany(["early", "cancelled", "late"], [1, 2, 50]);
    expect([...events.drainUntil(10)]).toEqual([["early", 1]]);
    expect([...events]).toEqual([["late", 50]]);
  });

  test("yields nothing if only a cancelled entry is left", () => {
    const events = new Lazy({ order: "min" });
    events.push("cancelled", 1);
    expect([...events.drainUntil(10)]).toEqual([]);
  });
});
