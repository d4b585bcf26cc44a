// Our contender takes the default engine, as users do, so it could be on JS without anyone noticing.

interface OurQueue {
  readonly engine: string;
}

/** Left out, or forced to JS. */
export type Engine = "js" | undefined;

let measured: { queue: OurQueue; expected: string } | undefined;

/** Marks the queue that this process measures, for `checkEngine`. */
export function watch<Queue extends OurQueue>(queue: Queue, engine?: Engine): Queue {
  measured = { queue, expected: engine ?? "wasm" };
  return queue;
}

/** Call it after the work, since a queue may begin in JS and move. */
export function checkEngine(): void {
  if (measured === undefined || measured.queue.engine === measured.expected) return;
  throw new Error(`The queue ran on ${measured.queue.engine}, not on ${measured.expected}`);
}
