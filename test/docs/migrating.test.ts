// Runs each row of the guide's tables on the real library and on ours. Code that ends in a semicolon
// is judged by the queue that it leaves, and other code by its value too.

import FlatQueue from "flatqueue";
import HeapOfNpm from "heap";
import { Heap as HeapJs } from "heap-js";
import { MinQueue } from "heapify";
import TinyQueue from "tinyqueue";
import { describe, expect, test } from "vitest";
import * as ours from "../../src/index.ts";
import { rowsOf } from "./support/guide.ts";

const LIBRARIES = {
  flatqueue: { names: { FlatQueue }, takesScores: true },
  heapify: { names: { MinQueue }, takesScores: true },
  tinyqueue: { names: { TinyQueue } },
  "heap-js": { names: { Heap: HeapJs } },
  heap: { names: { Heap: HeapOfNpm } },
};
const PRIORITIES = [50, 20, 80, 10, 70, 30, 90];
const MAKES_QUEUE = /^(new |Heap\.from)/;

/** Makes a queue, fills it, runs `code`, and gives all that can then be seen. */
function observe(names, takesScores, make, code) {
  const entries = PRIORITIES.map((t) => ({ t }));
  const scope = {
    ...names,
    n: 5,
    id: 42,
    priority: 25,
    ids: [7, 8, 9],
    priorities: [3, 1, 2],
    item: { t: 25 },
    items: [{ t: 60 }, { t: 5 }],
    queued: entries[2],
    compare: (a, b) => a.t - b.t,
  };
  const run = (q, body) =>
    new Function("q", ...Object.keys(scope), body)(q, ...Object.values(scope));
  const queue = run(undefined, `return ${make}`);
  // With a call to follow, a queue of fixed size keeps room for it.
  const refused = entries.slice(0, code ? 4 : undefined).filter((entry, id) => {
    try {
      return takesScores ? void queue.push(id, entry.t) : void queue.push(entry);
    } catch {
      return true;
    }
  });
  const body = code === "" || code.endsWith(";") ? `${code} return [q]` : `return [q, ${code}]`;
  const [q, value] = run(queue, body);
  return { refused, value, left: Array.from({ length: 12 }, () => q.pop()) };
}

describe.each(Object.entries(LIBRARIES))("from %s", (library, { names, takesScores }) => {
  const rows = rowsOf(library);

  test.each(rows.map((row, index) => [...row, index]))("%s becomes %s", (theirs, mine, index) => {
    const makers = rows.slice(0, index + 1).findLast(([code]) => MAKES_QUEUE.test(code));
    const isMaker = MAKES_QUEUE.test(theirs);
    expect(observe(ours, takesScores, makers[1], isMaker ? "" : mine)).toEqual(
      observe(names, takesScores, makers[0], isMaker ? "" : theirs),
    );
  });
});
