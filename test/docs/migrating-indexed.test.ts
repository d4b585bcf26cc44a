// Runs the guide's tables for heaps that keep an index. As in migrating.test.ts, code that ends in a
// semicolon is judged by the queue that it leaves, and other code by its value too.

import { describe, expect, test } from "vitest";
import NodeHeap from "../../node_modules/ngraph.path/a-star/NodeHeap.js";
import * as ours from "../../src/index.ts";
import { rowsOf } from "./support/guide.ts";

/** mapshaper does not export its heap, so this plain array has its interface and its order of ties. */
class IdHeap {
  ids = [];
  values = [];
  init(values) {
    this.values = values;
    this.ids = [...values.keys()];
  }
  updateValue(id, value) {
    this.values[id] = value;
  }
  getValue(id) {
    return this.values[id];
  }
  size() {
    return this.ids.length;
  }
  peek() {
    return this.ids.sort((a, b) => this.values[a] - this.values[b] || a - b)[0];
  }
  peekValue() {
    return this.values[this.peek()];
  }
  pop() {
    this.peek();
    return this.ids.shift();
  }
  popValue() {
    return this.values[this.pop()];
  }
}

/** A table's first row makes the queue, and its second fills it. */
const TABLES = [
  ["Objects, as in ngraph.path", { NodeHeap }, (fill) => `for (const item of nodes) { ${fill} }`],
  ["Integer ids, as in mapshaper", { Heap: IdHeap }, (fill) => fill],
];

function observe(names, setUp, code) {
  const nodes = [50, 20, 80, 10].map((t) => ({ t }));
  const scope = {
    ...names,
    nodes,
    queued: nodes[2],
    item: { t: 25 },
    setNodeId: (node, index) => Object.assign(node, { heapIndex: index }),
    priorities: [50, 20, 80, 20, 10],
    id: 2,
    priority: 15,
  };
  const body = code.endsWith(";") ? `${code} return [q]` : `return [q, ${code}]`;
  const run = new Function(...Object.keys(scope), `${setUp} ${body}`);
  const [q, value] = run(...Object.values(scope));
  const length = q.length ?? q.size();
  const seen = [value, ...Array.from({ length }, () => q.pop())];
  return { seen: seen.map((one) => one?.t ?? one), priorities: scope.priorities };
}

describe.each(TABLES)("%s", (heading, names, fillWith) => {
  const [makers, ...rows] = rowsOf(heading);
  const setUp = (side) => `const q = ${makers[side]}; ${fillWith(rows[0][side])}`;

  test.each(rows)("%s becomes %s", (theirs, mine) => {
    expect(observe(ours, setUp(1), mine)).toEqual(observe(names, setUp(0), theirs));
  });
});
