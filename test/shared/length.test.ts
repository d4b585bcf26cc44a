import { expect, test } from "vitest";
import { SharedQueue } from "../../src/shared/index.ts";

test("a SharedQueue's length is its size, whoever pushed", () => {
  const queue = new SharedQueue({ maxSize: 8 });
  expect(queue.length).toBe(0);
  SharedQueue.attach(queue.handle).pushMany([1, 2, 3]);
  queue.pop();
  expect([queue.length, queue.size]).toEqual([2, 2]);
});
