import type { RoundTrip, Sorted } from "../contenders/bulk.ts";
import type { BareHeap, PlainHeap } from "../contenders/heaps.ts";
import { ensure, type Trial } from "../suite.ts";
import { checkDrained, indices, makeScores, repeatsFor, type Width } from "./inputs.ts";

/** Pushes `size` entries and pops them all. `heapFor` is asked once for each fill. */
export function fillThenDrain(heapFor: () => BareHeap, width: Width, size: number): Trial {
  const units = size * repeatsFor(size);
  const scores = makeScores(width, units);
  const popped = new Uint32Array(units);
  const once = (heap: BareHeap, start: number): void => {
    for (let id = 0; id < size; id++) heap.push(id, scores[start + id]);
    for (let index = 0; index < size; index++) popped[start + index] = heap.pop() as number;
  };
  return {
    units,
    run(): void {
      for (let start = 0; start < units; start += size) once(heapFor(), start);
    },
    check: () => checkDrained(popped, size, (id, repeat) => scores[repeat * size + id]),
  };
}

/** An event simulation: pop the first entry and push it back later, by a random step. */
export function hold(heap: PlainHeap, width: Width, size: number): Trial {
  // Twice the size, so that the whole queue turns over and no lazy work is left untimed.
  const units = Math.max(2 * size, 2 ** 17);
  const starts = makeScores(width, size, 256 * size);
  const steps = makeScores(width, units, 256 * size, 2);
  const times = steps.slice();
  const ids = new Uint32Array(units);
  return {
    units,
    prepare(): void {
      heap.clear();
      for (let id = 0; id < size; id++) heap.push(id, starts[id]);
    },
    run(): void {
      for (let index = 0; index < units; index++) {
        const time = heap.peekScore() as number;
        const id = heap.pop() as number;
        heap.push(id, time + steps[index]);
        times[index] = time;
        ids[index] = id;
      }
    },
    check(): void {
      const due = starts.slice();
      for (let index = 0; index < units; index++) {
        ensure(due[ids[index]] === times[index], "each item at its own time");
        ensure(index === 0 || times[index] >= times[index - 1], "times in order");
        due[ids[index]] += steps[index];
      }
      ensure(
        due.every((time) => time >= times[units - 1]),
        "no item passed over",
      );
    },
  };
}

export function bulk(roundTrip: RoundTrip, size: number): Trial {
  const repeats = repeatsFor(size);
  const all = makeScores("u32", size * repeats) as Uint32Array;
  const batches = Array.from(indices(repeats), (repeat) =>
    all.slice(repeat * size, (repeat + 1) * size),
  );
  const items = indices(size);
  let last: Sorted;
  return {
    units: size * repeats,
    run(): void {
      for (const scores of batches) last = roundTrip(items, scores);
    },
    check(): void {
      const scores = batches[repeats - 1];
      checkDrained(last.items, size, (id) => scores[id]);
      ensure(
        items.every((at) => last.scores[at] === scores[last.items[at]]),
        "matching scores",
      );
    },
  };
}
