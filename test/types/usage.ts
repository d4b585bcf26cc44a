// Compiled, never run. An unused @ts-expect-error is itself an error, so each line is a check.
import {
  AddressableHeap,
  DoubleEndedHeap,
  DoubleEndedQueue,
  Heap,
  MedianHeap,
  PriorityQueue,
  TopN,
  topN,
} from "../../src/index.ts";

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `typeOf(value).is<T>(true)` compiles only if the value has exactly that type. */
declare function typeOf<Actual>(value: Actual): { is<Wanted>(same: Same<Actual, Wanted>): void };

const jobs = new PriorityQueue<string>();
typeOf(jobs.pop()).is<string | undefined>(true);
typeOf(jobs.push("a", 1)).is<number | undefined>(true);
typeOf(jobs.update("a", 1).score).is<number>(true);
typeOf(jobs.popMany(1).items).is<string[]>(true);
typeOf(jobs.clone().peek()).is<string | undefined>(true);
for (const [item, score] of jobs) typeOf({ item, score }).is<{ item: string; score: number }>(true);
// @ts-expect-error: the items are strings
jobs.push(1, 1);
// @ts-expect-error: the scores are numbers
jobs.push("a", 1n);
// @ts-expect-error: only a double-ended class has two ends
jobs.popMin();

const agenda = new AddressableHeap<() => void>({ order: "min" });
const timeout = agenda.push(() => {}, 30);
typeOf(timeout).is<number>(true);
typeOf(agenda.change(timeout, (due) => due + 15)).is<number | undefined>(true);
typeOf(agenda.remove(timeout)).is<(() => void) | undefined>(true);
for (const [run, due] of agenda.drainUntil(40))
  typeOf({ run, due }).is<{ run: () => void; due: number }>(true);
// @ts-expect-error: an entry is named by its handle, and not by its item
agenda.remove(() => {});

const earliest = new PriorityQueue<string>({ order: "min", scores: "u32", maxSize: 9 });
typeOf(earliest.peekScore()).is<number | undefined>(true);

const events = new Heap({ order: "min", items: "u32", scores: "u32" });
typeOf(events.pop()).is<number | undefined>(true);
typeOf(events.popMany(1).items[0]).is<number>(true);
typeOf(events.popMany(1).scores[0]).is<number>(true);
events.pushMany(new Uint32Array(1), new Uint32Array(1));
// @ts-expect-error: u32 items are numbers
events.push("a", 1);
// @ts-expect-error: a heap cannot find an item
events.remove(1);

const timers = new PriorityQueue({ items: "u32", scores: "i64" });
typeOf(timers.score(1)).is<bigint | undefined>(true);
typeOf(timers.update(1, 1n).score).is<bigint>(true);
typeOf(timers.popUntil(1n).scores[0]).is<bigint>(true);
timers.change(1, (old) => old + 1n);
// @ts-expect-error: i64 scores are bigints
timers.push(1, 1);
// @ts-expect-error: so are rewritten ones
timers.rescore(() => 1);

const tasks = new Heap({ scoreOf: (task: { due: number }) => task.due });
typeOf(tasks.peek()).is<{ due: number } | undefined>(true);
typeOf(tasks.peekScore()).is<number | undefined>(true);

const words = new DoubleEndedQueue({ compare: (a: string, b: string) => a.localeCompare(b) });
typeOf(words.peekScore()).is<string | undefined>(true);
// @ts-expect-error: the comparator takes strings
words.removeAbove(1);

const range = new DoubleEndedHeap({ items: "u32", scores: "i64" });
typeOf(range.popMinEntry()?.[1]).is<bigint | undefined>(true);
typeOf(range.popMax()).is<number | undefined>(true);

typeOf(Heap.from(new Map<string, number>()).pop()).is<string | undefined>(true);

typeOf(new TopN<string>(3).push("a", 1)).is<string | undefined>(true);
typeOf(new TopN(3, { scores: "i64" }).threshold).is<bigint | undefined>(true);
typeOf(topN(["a"], 1, { scoreOf: (word) => word.length })).is<string[]>(true);
typeOf(topN(["a"], 1, { compare: (a, b) => a.localeCompare(b) })).is<string[]>(true);
typeOf(topN<Date>([], 1, { compare: (a, b) => a.getTime() - b.getTime() })).is<Date[]>(true);
typeOf(topN(["a"], 1, { scoreOf: (word) => word.length, compare: (a, b) => a - b })).is<string[]>(
  true,
);
typeOf(topN(new Float64Array(1), 1)[0]).is<number>(true);

typeOf(new MedianHeap({ window: 3 }).median()).is<number | undefined>(true);
typeOf(new MedianHeap({ scores: "i64" }).middle()?.[0]).is<bigint | undefined>(true);
// @ts-expect-error: the values are numbers
new MedianHeap().push("1");

// @ts-expect-error: no such order
new Heap({ order: "desc" });
// @ts-expect-error: no such score type
new Heap({ scores: "f32" });
// @ts-expect-error: no such option
new Heap({ oder: "min" });
// @ts-expect-error: scoreOf must give the score type
new Heap({ scores: "i64", scoreOf: (word: string) => word.length });
// @ts-expect-error: the size is read-only
jobs.size = 0;

typeOf(jobs.length).is<number>(true);
typeOf(new TopN(3).length).is<number>(true);
typeOf(new MedianHeap().length).is<number>(true);
// @ts-expect-error: so is the length
jobs.length = 0;

typeOf(new PriorityQueue<string>({ ties: "lifo" }).pop()).is<string | undefined>(true);
// @ts-expect-error: no such tie order
new Heap({ ties: "random" });
// @ts-expect-error: a TopN always keeps the earlier
new TopN(3, { ties: "lifo" });
// @ts-expect-error: a median has no tie order
new MedianHeap({ ties: "lifo" });

typeOf(Heap.fromItems([3, 1]).pop()).is<number | undefined>(true);
const byLength = DoubleEndedQueue.fromItems(new Set(["a"]), { scoreOf: (word) => word.length });
typeOf(byLength.popMin()).is<string | undefined>(true);
typeOf(byLength.peekScore()).is<number | undefined>(true);

{
  using scoped = new Heap<string>();
  scoped.push("a", 1);
}
