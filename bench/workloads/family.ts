import { Heap, PriorityQueue, topN } from "wasm-pqueue";
import type {
  Deque,
  FindTop,
  FindTopIndices,
  RunningMedian,
  RunningQuantile,
} from "../contenders/family.ts";
import { ensure, type Trial } from "../suite.ts";
import { checkDrained, indices, makeScores } from "./inputs.ts";

export function top(findTop: FindTop, count: number, limit: number): Trial {
  const scores = makeScores("f64", count) as Float64Array;
  let best: ArrayLike<number>;
  return {
    units: count,
    run(): void {
      best = findTop(scores, limit);
    },
    check(): void {
      const expected = scores
        .filter((score) => score >= best[limit - 1])
        .sort()
        .reverse();
      ensure(
        expected.length === limit && expected.every((score, at) => score === best[at]),
        "the top",
      );
    },
  };
}

/** Equal scores may come in any order, since the rival does not keep one. */
export function topPositions(
  findTop: FindTopIndices,
  count: number,
  limit: number,
  isAscending: boolean,
): Trial {
  const scores = Float32Array.from(makeScores("f64", count));
  if (isAscending) scores.sort();
  let best: ArrayLike<number>;
  return {
    units: count,
    run(): void {
      best = findTop(scores, limit);
    },
    check(): void {
      ensure(new Set(Array.from(best)).size === limit, "each position once");
      checkHighest(
        scores,
        Array.from(best, (position) => scores[position]),
        limit,
      );
    },
  };
}

/** `topN` of the same scores, in either kind of array. */
export function topValues(
  Scores: Float32ArrayConstructor | Float64ArrayConstructor,
  count: number,
  limit: number,
): Trial {
  const scores = new Scores(count);
  scores.set(Float32Array.from(makeScores("f64", count)));
  let best: number[];
  return {
    units: count,
    run(): void {
      best = topN(scores, limit);
    },
    check: () => checkHighest(scores, best, limit),
  };
}

function checkHighest(scores: Float32Array | Float64Array, best: number[], limit: number): void {
  const expected = scores.toSorted().reverse().subarray(0, limit);
  ensure(best.length === limit && best.every((score, at) => score === expected[at]), "the top");
}

/** Fills, then pops the two ends in turn. */
export function bothEnds(deque: Deque, size: number): Trial {
  const values = makeScores("u32", size);
  const sorted = new Uint32Array(size);
  return {
    units: size,
    run(): void {
      for (let index = 0; index < size; index++) deque.push(values[index]);
      for (let index = 0; index < size / 2; index++) {
        sorted[index] = deque.popMin() as number;
        sorted[size - 1 - index] = deque.popMax() as number;
      }
    },
    check: () =>
      ensure(
        values.toSorted().every((value, at) => value === sorted[at]),
        "sorted values",
      ),
  };
}

/** Reads the median after every value. */
export function runningMedian(running: RunningMedian, count: number): Trial {
  const values = makeScores("f64", count);
  const medians = new Float64Array(count);
  return {
    units: count,
    prepare: () => running.clear(),
    run(): void {
      for (let index = 0; index < count; index++) {
        running.push(values[index]);
        medians[index] = running.median() as number;
      }
    },
    check(): void {
      for (const length of [1, 2, 1001, count / 10, count]) {
        const sorted = values.slice(0, length).sort();
        const median = (sorted[(length - 1) >> 1] + sorted[length >> 1]) / 2;
        ensure(medians[length - 1] === median, `the median of the first ${length}`);
      }
    },
  };
}

/** Reads the quantile `q` after every value. */
export function runningQuantile(
  running: RunningQuantile,
  q: number,
  count: number,
  window: number = count,
): Trial {
  const values = makeScores("f64", count);
  const answers = new Float64Array(count);
  return {
    units: count,
    prepare: () => running.clear(),
    run(): void {
      for (let index = 0; index < count; index++)
        answers[index] = running.next(values[index]) as number;
    },
    check(): void {
      for (const length of [1, 2, 1001, count / 10, count]) {
        const sorted = values.slice(Math.max(0, length - window), length).sort();
        const position = q * (sorted.length - 1);
        const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
        const expected = below + (above - below) * (position % 1);
        // The median and the quantile round differently.
        ensure(
          Math.abs(answers[length - 1] / expected - 1) < 1e-15,
          `the quantile after ${length}`,
        );
      }
    },
  };
}

/** Makes a full queue, from a snapshot or by single pushes, up to its first peek. */
export function restore(keyed: boolean, size: number, fromBytes: boolean): Trial {
  const Queue = keyed ? PriorityQueue : (Heap as unknown as typeof PriorityQueue);
  const options = { order: "min", items: "u32", scores: "u32" } as const;
  const scores = makeScores("u32", size);
  let queue = new Queue(options);
  queue.pushMany(indices(size), scores);
  const bytes = queue.toBytes();
  const pushEach = (): void => {
    const fresh = new Queue(options);
    for (let id = 0; id < size; id++) fresh.push(id, scores[id]);
    queue = fresh;
  };
  return {
    units: size,
    prepare: () => queue.dispose(),
    run(): void {
      if (fromBytes) queue = Queue.fromBytes(bytes);
      else pushEach();
      queue.peek();
    },
    check(): void {
      ensure(queue.size === size, "every entry");
      checkDrained(queue.popMany(size).items, size, (id) => scores[id]);
    },
  };
}
