// Each library changed as docs/migrating.md says, with no tuning beyond it.

import type { Patch } from "./program.ts";

const IMPORT_HEAP = 'import { Heap } from "wasm-pqueue";';
const IMPORT_QUEUE = 'import { PriorityQueue } from "wasm-pqueue";';
const REQUIRE_HANDLES = '{ AddressableHeap } = require("wasm-pqueue")';
const HANDLES_LOWEST_FIRST = 'new AddressableHeap({ order: "min" })';

function flatbush(options: string): Patch {
  return {
    library: "flatbush",
    file: "index.js",
    edits: [
      ["import FlatQueue from 'flatqueue';", IMPORT_HEAP],
      ["new FlatQueue()", `new Heap(${options})`],
      ["while (q.length)", "while (q.size)"],
      ["q.ids[0]", "q.peek()"],
    ],
  };
}

export const FLATBUSH: Patch = flatbush('{ order: "min" }');
export const FLATBUSH_U32: Patch = flatbush('{ order: "min", items: "u32" }');

const HEAP_BY_DISTANCE = 'new Heap({ order: "min", scoreOf: (item) => item.dist })';

export const GEOKDBUSH: Patch = {
  library: "geokdbush",
  file: "index.js",
  edits: [
    ["import TinyQueue from 'tinyqueue';", IMPORT_HEAP],
    ["new TinyQueue([], compareDist)", HEAP_BY_DISTANCE],
  ],
};

export const GEOKDBUSH_REUSED: Patch = {
  ...GEOKDBUSH,
  edits: [
    ["import TinyQueue from 'tinyqueue';", `${IMPORT_HEAP} const q = ${HEAP_BY_DISTANCE};`],
    ["const q = new TinyQueue([], compareDist)", "q.clear()"],
  ],
};

/** It is published minified: `n` is the queue of events, and `w` compares two. */
export const MARTINEZ: Patch = {
  library: "martinez-polygon-clipping",
  file: "dist/martinez.js",
  edits: [
    ['import Y from "tinyqueue";', IMPORT_HEAP],
    ["new Y(void 0, w)", 'new Heap({ order: "min", compare: w })'],
    ["n.length !== 0", "n.size !== 0"],
  ],
};

/** A handle is never 0, so it can stand where the flag `opened` did. */
export const PATHFINDING: Patch = {
  library: "pathfinding",
  file: "src/finders/AStarFinder.js",
  entry: "index.js",
  edits: [
    [/Heap += require\('heap'\)/, REQUIRE_HANDLES],
    [/new Heap\([^}]*\}\)/, 'new AddressableHeap({ order: "min", ties: "lifo" })'],
    ["openList.empty()", "openList.isEmpty()"],
    [
      /openList.push\(startNode\);\s*startNode.opened = true/,
      "startNode.opened = openList.push(startNode, 0)",
    ],
    [
      /openList.push\(neighbor\);\s*neighbor.opened = true/,
      "neighbor.opened = openList.push(neighbor, neighbor.f)",
    ],
    ["openList.updateItem(neighbor)", "openList.change(neighbor.opened, neighbor.f)"],
  ],
};

/** `heapIndex` holds the handle, and starts as -1, which is none. */
export const NGRAPH: Patch = {
  library: "ngraph.path",
  file: "a-star/a-star.js",
  entry: "index.js",
  edits: [
    ["import NodeHeap from './NodeHeap.js';", 'import { AddressableHeap } from "wasm-pqueue";'],
    [/new NodeHeap\([^)]*\)/, HANDLES_LOWEST_FIRST],
    ["openSet.push(startNode)", "openSet.push(startNode, startNode.fScore)"],
    [/if \(otherSearchState.open === 0\)[^}]*\}/, ""],
    [
      "openSet.updateItem(otherSearchState.heapIndex);",
      `var { heapIndex, fScore } = otherSearchState;
      if (heapIndex > 0) openSet.change(heapIndex, fScore);
      else otherSearchState.heapIndex = openSet.push(otherSearchState, fScore);`,
    ],
  ],
};

/** Of timers that are due together, immediates run first and idle callbacks last. */
export const FAKE_TIMERS: Patch = {
  library: "@sinonjs/fake-timers",
  file: "src/fake-timers-src.js",
  edits: [
    [
      /class TimerHeap \{[\s\S]*?\n {4}\}/,
      `const ${REQUIRE_HANDLES};
      class TimerHeap {
        heap = ${HANDLES_LOWEST_FIRST};
        get size() { return this.heap.size; }
        get timers() { return [...this.heap.items()]; }
        peek() { return this.heap.peek(); }
        push(timer) {
          const rank = timer.immediate ? 0 : timer.type === "IdleCallback" ? 2 : 1;
          timer.heapIndex = this.heap.push(timer, 3 * timer.callAt + rank);
        }
        remove(timer) { this.heap.remove(timer.heapIndex); }
      }`,
    ],
    // Each tick would otherwise list the timers in order, only to count them or to look at all.
    [
      /const timers = [^;]*;\s*if \(timers.length === 1[^}]*\}/,
      `const only = clock.timerHeap.size === 1 && clock.timerHeap.peek();
      if (only && only.requestIdleCallback) return only;`,
    ],
    [/of timers(?=\) \{\s*if \(\s*inRange)/, "of clock.timers.values()"],
  ],
};

/** It is published minified: `b` is its queue class, and `n` the queue of its Dijkstra. */
export const GRAPHLIB: Patch = {
  library: "@dagrejs/graphlib",
  file: "dist/graphlib.esm.js",
  edits: [
    ["var b=class{", `${IMPORT_QUEUE}var b=class{`],
    ["n=new b,", 'n=new PriorityQueue({ order: "min" }),'],
    ["n.add(a,c)", "n.push(a,c)"],
    ["n.decrease(c,f)", "n.pushIfLower(c,f)"],
    ["n.size()>0;){o=n.removeMin()", "n.size>0;){o=n.pop()"],
  ],
};

export const TOPOJSON: Patch = {
  library: "topojson-simplify",
  file: "dist/topojson-simplify.js",
  edits: [
    ["function newHeap() {", `var ${REQUIRE_HANDLES};\nfunction newHeap() {`],
    ["heap = newHeap()", `heap = ${HANDLES_LOWEST_FIRST}`],
    [
      /(?<=triangles.push\(triangle\);\s*)heap.push\(triangle\)/,
      "triangle.handle = heap.push(triangle, triangle[1][2])",
    ],
    [
      /heap.remove\(triangle\);[^}]*/,
      "heap.change(triangle.handle, triangle[1][2] = weight(triangle));",
    ],
  ],
};
