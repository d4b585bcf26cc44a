import { expect, test } from "vitest";
import { ComparingTree } from "../../src/engine/js/comparing-tree.ts";
import { NumberTree } from "../../src/engine/js/number-tree.ts";
import { ScoreType } from "../../src/engine/score-type.ts";
import { atomically } from "../../src/engine/undo-log.ts";

// No test can wait for 2^42 writes, so these set the tree's count.
const cases = [NumberTree, ComparingTree].flatMap((Tree) =>
  [false, true].map((lifo) => ({ name: Tree.name, Tree, lifo })),
);

function nearlyWorn(Tree, lifo, host) {
  const tree = new Tree({ scoreType: ScoreType.F64, order: "min", lifo, ranks: true }, 64, host);
  tree.sequence = (2 ** 42 - 10) * (lifo ? -1 : 1);
  return tree;
}

test.each(cases)("$name keeps ranks and ties when it renumbers, lifo $lifo", ({ Tree, lifo }) => {
  const tree = nearlyWorn(Tree, lifo, { state: 0 });
  const ranks = Array.from({ length: 20 }, (_, slot) => [127, -128, 0][slot % 3]);
  const slots = ranks.map((rank) => tree.push(-1, 1, rank));
  expect(Math.abs(tree.sequence)).toBe(20);
  expect(slots.map((slot) => tree.rankAt(slot))).toEqual(ranks);
  const expected = slots.toSorted((a, b) => ranks[a] - ranks[b] || (lifo ? b - a : a - b));
  expect(slots.map(() => tree.pop())).toEqual(expected);
});

test("a write to a slot that was vacant at a renumbering is still undone", () => {
  const host = { state: 0, undoSteps: undefined };
  const tree = nearlyWorn(ComparingTree, false, host);
  for (let slot = 0; slot < 9; slot++) tree.push(-1, slot);
  tree.pop();
  const failing = () => {
    tree.push(-1, -5);
    throw new Error("stop");
  };
  expect(() => atomically(host, failing)).toThrow("stop");
  expect([...tree.leading(8).scores]).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
});
