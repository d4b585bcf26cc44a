// Runs in the "assertions" project only, and fails if that project gets the release kernels.

import { expect, test } from "vitest";
import { PriorityQueue } from "wasm-pqueue";
import { Address, TreeField } from "../../src/engine/wasm/abi.ts";
import { sharedArena } from "../../src/engine/wasm/shared-arena.ts";

test("the kernels under test notice a tree that is out of order", () => {
  const queue = new PriorityQueue({ items: "u32", scores: "u32", engine: "wasm", capacity: 16 });
  queue.pushMany([1, 2, 3]);
  expect(queue.peek()).toBe(3);
  // The first queue of a process has the first region after the scratch regions.
  // Give item 1, which owns slot 1, the best key there is.
  sharedArena.f64[(Address.AfterScratch + TreeField.Leaves) / 8 + 1] = -Infinity;
  expect(() => queue.pop()).toThrow(/assertion failed/);
});
