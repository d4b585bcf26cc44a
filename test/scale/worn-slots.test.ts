import { expect, test } from "vitest";
import { HandleTable } from "../../src/items/handle-table.ts";

test("a slot that runs out of counts goes on with handles that are still new", () => {
  // A slot of 23 bits leaves 24 for the count.
  const slot = 2 ** 22;
  const table = new HandleTable(true);
  table.cover(slot + 1);
  table.set(slot, 0);
  const early = table.handleAt(slot);
  for (let use = 1; use < 2 ** 24 - 3; use++) table.set(slot, 0);
  const handles = Array.from({ length: 6 }, () => {
    table.set(slot, 0);
    expect(table.find(table.handleAt(slot))).toBe(slot);
    return table.handleAt(slot);
  });
  expect(handles.map((handle) => handle >= 2 ** 52)).toEqual([
    false,
    false,
    true,
    true,
    true,
    true,
  ]);
  const copy = new HandleTable(true);
  copy.copyFrom(table);
  table.set(slot, 0);
  expect([early, ...handles].map((handle) => table.find(handle))).toEqual(Array(7).fill(-1));
  expect(copy.find(handles[5])).toBe(slot);
});
