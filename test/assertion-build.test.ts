// Runs in the "assertions" project only, and fails if that project gets the release kernels.

import { expect, test } from "vitest";
import { PriorityQueue } from "wasm-pqueue";
import { Address, IndexedField } from "../src/engine/wasm/abi.ts";
import { home } from "../src/engine/wasm/home.ts";

test("the kernels under test notice a heap that is out of order", () => {
  const queue = new PriorityQueue({ items: "u32", scores: "u32", engine: "wasm", capacity: 16 });
  queue.pushMany([1, 2, 3]);
  // The first queue of a process has the first region. Give its root the worst key there is.
  home.i32[(Address.Regions + IndexedField.RootKeyEnd) / 4 - 1] = 2 ** 31 - 1;
  // A push of the lowest score moves nothing, and so repairs nothing.
  expect(() => queue.push(4, 0)).toThrow(/abort.*indexed-heap/);
});
