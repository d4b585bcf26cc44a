import { Take, TreeOption } from "../../src/engine/wasm/abi";
import { Outcome } from "../../src/engine/write-rule";
import { Queue } from "../tree/queue";

export { queueBytes as treeBytes } from "../tree/queue";

export function treeInit(queue: Queue, capacity: u32, options: TreeOption, seed: u32): void {
  queue.init(capacity, options, seed);
}

export function treeClear(queue: Queue): void {
  queue.clear();
}

export function treeAdd(queue: Queue, score: f64, room: u32, tieBreak: u32): u32 {
  return queue.add(score, room, tieBreak);
}

export function treeWrite(queue: Queue, id: u32, value: f64, how: u32): Outcome {
  return queue.write(id, value, how);
}

export function treeFind(queue: Queue, id: u32, remove: bool): bool {
  return queue.find(id, remove);
}

export function treeFirst(queue: Queue, take: Take): u32 {
  return queue.first(take);
}

/** JS carries the tag as a double. */
export function treeRestore(queue: Queue, score: f64, tag: f64): void {
  queue.restore(score, reinterpret<u64>(tag));
}

export function treeNext(queue: Queue, restart: bool): u32 {
  if (restart) treeFirst(queue, Take.Nothing);
  return queue.next(restart);
}
