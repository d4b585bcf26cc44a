import FlatQueue from "flatqueue";
import { Heap, PriorityQueue } from "wasm-pqueue";
import type { Frontier } from "./frontier.ts";
import type { Workload } from "./workload.ts";

export interface Entrant {
  readonly name: string;
  readonly queue: Frontier;
}

/** The queue that the others are measured against. */
export const RIVAL = "flatqueue";

class FlatFrontier extends FlatQueue<number> implements Frontier {
  get size(): number {
    return this.length;
  }
}

export function canStartWasm(): boolean {
  try {
    new Heap({ engine: "wasm" }).push(0);
    return true;
  } catch {
    return false;
  }
}

/** Both classes on each engine that can start, then flatqueue. */
export function createEntrants({ scores, mostPushes }: Workload): Entrant[] {
  const engines = canStartWasm() ? (["wasm", "js"] as const) : (["js"] as const);
  const ours = engines.flatMap((engine): Entrant[] => {
    const options = { order: "min", items: "u32", scores, engine } as const;
    return [
      { name: `Heap on ${engine}`, queue: new Heap(options) },
      { name: `PriorityQueue on ${engine}`, queue: new PriorityQueue(options) },
    ];
  });
  // flatqueue is fastest on typed arrays, which it cannot grow.
  const rival = new FlatFrontier(mostPushes, scores === "u32" ? Uint32Array : Float64Array);
  return [...ours, { name: RIVAL, queue: rival }];
}
