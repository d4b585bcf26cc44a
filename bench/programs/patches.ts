// Each library changed as docs/migrating.md says, with no tuning beyond it.

import type { Patch } from "./program.ts";

const IMPORT_HEAP = 'import { Heap } from "wasm-pqueue";';
const IMPORT_QUEUE = 'import { PriorityQueue } from "wasm-pqueue";';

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

export const PATHFINDING: Patch = {
  library: "pathfinding",
  file: "src/finders/AStarFinder.js",
  entry: "index.js",
  edits: [
    [/Heap += require\('heap'\)/, '{ PriorityQueue } = require("wasm-pqueue")'],
    [
      /new Heap\([^}]*\}\)/,
      'new PriorityQueue({ order: "min", ties: "lifo", scoreOf: (node) => node.f })',
    ],
    ["openList.empty()", "openList.isEmpty()"],
    ["openList.updateItem(", "openList.push("],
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
    [
      "function newHeap() {",
      'var { PriorityQueue } = require("wasm-pqueue");\nfunction newHeap() {',
    ],
    [
      "heap = newHeap()",
      'heap = new PriorityQueue({ order: "min", scoreOf: (triangle) => triangle[1][2] })',
    ],
    // The push that follows replaces the entry.
    ["heap.remove(triangle);", ""],
  ],
};
