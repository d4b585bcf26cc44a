// Every contender runs the same steps on a queue that starts with `size` entries: push a new item,
// then pop one.

export interface Shape {
  size: number;
  /** Steps in all, over every thread. */
  steps: number;
  scores: "u32" | "f64";
}

export interface Queue {
  push(item: number, score: number): unknown;
  pop(): number | undefined;
}

/**
 * A hash, so that threads need no common generator. Scores drift down as in an event queue, and
 * each is shuffled among about a thousand neighbours.
 */
export function scoreOf(item: number): number {
  const mixed = Math.imul(item ^ (item >>> 7), 0x9e3779b1);
  return 2 ** 30 - 1 - 64 * item - ((mixed ^ (mixed >>> 15)) & 0xffff);
}

/** What a popped item adds to a checksum that ignores order. */
export function mark(item: number): number {
  return Math.imul(item + 1, item ^ 0x85ebca6b);
}

export function fill(queue: Queue, size: number): void {
  for (let item = 0; item < size; item++) queue.push(item, scoreOf(item));
}

/** Gives the checksum of what it popped. */
export function runSteps(queue: Queue, from: number, to: number): number {
  let sum = 0;
  for (let item = from; item < to; item++) {
    queue.push(item, scoreOf(item));
    sum = (sum + mark(queue.pop() as number)) | 0;
  }
  return sum;
}

/** Drains the queue, and throws unless the rest is in order and each item came out once. */
export function checkAnswer(queue: Queue, poppedSum: number, items: number): void {
  let sum = poppedSum;
  let last = Infinity;
  for (let item = queue.pop(); item !== undefined; item = queue.pop()) {
    if (scoreOf(item) > last) throw new Error(`Item ${item} came out of order`);
    last = scoreOf(item);
    sum = (sum + mark(item)) | 0;
  }
  for (let item = 0; item < items; item++) sum = (sum - mark(item)) | 0;
  if (sum !== 0) throw new Error("An item was lost or popped twice");
}
