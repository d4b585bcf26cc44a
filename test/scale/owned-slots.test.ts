// Which way a table finds its items changes no answer, only the speed, so the table itself is asked.

import { expect, test } from "vitest";
import { KeyTable } from "../../src/items/key-table.ts";

function emptiedAfter(items) {
  const table = new KeyTable(true);
  items.forEach((item, size) => {
    table.offerSlot(item, size);
    table.add(item);
  });
  table.clear();
  return table;
}

function copyOf(table) {
  const copy = new KeyTable(true);
  copy.copyFrom(table);
  return copy;
}

test("items that count up from 0 own their slots", () => {
  const table = emptiedAfter(Array.from({ length: 1000 }, (_, item) => item));
  expect(table.add(999)).toBe(999);
  expect(table.hasList()).toBe(false);
});

test.each([
  ["a table", (table) => table],
  ["the copy of a table", copyOf],
])("%s that had scattered items goes on listing them, even from 0", (_what, choose) => {
  const table = choose(emptiedAfter([5000, 90_000, 300]));
  table.offerSlot(3, 0);
  expect(table.add(3)).toBe(0);
  expect(table.hasList()).toBe(true);
});
