import { badArgument, checkFunction } from "../api/errors.ts";
import { encodeValue } from "./json-values.ts";
import type { Snapshot } from "./snapshot.ts";

function jsonOf(value: unknown): string {
  return JSON.stringify(encodeValue(value));
}

/** Replaces each item by `revive(item)`, with one call for each distinct item. */
export function revived<Saved extends Snapshot>(snapshot: Saved, revive: unknown): Saved {
  if (revive === undefined) return snapshot;
  checkFunction("revive", revive);
  const { options, items: saved, scores } = snapshot;
  // With `compare`, an item may be its own score. Find out first, as `revive` may change the item.
  const isOwnScore = Array.from(
    saved,
    (item, index) => !options.scores && jsonOf(item) === jsonOf(scores[index]),
  );
  const results = new Map<unknown, unknown>();
  const items = Array.from(saved, (item) => {
    if (!results.has(item)) results.set(item, (revive as (item: unknown) => unknown)(item));
    const result = results.get(item);
    if (result === undefined) throw badArgument("The result of revive", result, "an item");
    return result;
  });
  return {
    ...snapshot,
    items,
    scores: items.map((item, index) => (isOwnScore[index] ? item : scores[index])),
  };
}
