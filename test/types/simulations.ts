import { AddressableHeap, Heap, PriorityQueue } from "../../src/index.ts";

class Task {
  id = 0;
}

const ranked = new AddressableHeap<Task>({ order: "min", ranks: true });
const handle: number = ranked.push(new Task(), 1, -1);
export const rank: number | undefined = ranked.rank(handle);
export const handles: number[] = [...ranked.handles()];
export const ids: Uint32Array = new AddressableHeap({ items: "u32", ranks: true }).popMany(1).items;

// @ts-expect-error Only an AddressableHeap has ranks.
new PriorityQueue({ ranks: true });

const revive = (saved: { id: number }): Task => Object.assign(new Task(), saved);
export const task: Task | undefined = Heap.fromJSON({}, { revive }).pop();
export const again: Task | undefined = AddressableHeap.fromJSON({}, { revive, ranks: true }).pop();

// @ts-expect-error Bytes hold only numbers.
Heap.fromBytes(new Uint8Array(), { revive });
