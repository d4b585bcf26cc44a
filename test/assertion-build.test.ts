// Runs in the "assertions" project only, and fails if that project gets the release kernels.

import { expect, test } from "vitest";
import { PriorityQueue } from "wasm-pqueue";
import { Address, TreeField } from "../src/engine/wasm/abi.ts";
import { home } from "../src/engine/wasm/home.ts";

test("the kernels under test notice a tree that is out of order", () => {
  const queue = new PriorityQueue({ items: "u32", scores: "u32", engine: "wasm", capacity: 16 });
  queue.pushMany([1, 2, 3]);
  expect(queue.peek()).toBe(3);
  // The first queue of a process has the first region. Give item 1 the best key there is.
  home.f64[(Address.Regions + TreeField.Leaves) / 8] = -Infinity;
  expect(() => queue.pop()).toThrow(/abort.*winner-tree/);
});
