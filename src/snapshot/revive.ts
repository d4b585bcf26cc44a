import { badArgument, checkFunction } from "../api/errors.ts";
import { encodeValue } from "./json-values.ts";
import type { Snapshot } from "./snapshot.ts";

function jsonOf(value: unknown): string {
  return JSON.stringify(encodeValue(value));
}

/** Replaces each item by `revive(item)`. */
export function revived(snapshot: Snapshot, revive: unknown): Snapshot {
  if (revive === undefined) return snapshot;
  checkFunction("revive", revive);
  const scores = Array.from(snapshot.scores);
  // With `compare`, an item may be its own score. Find out first, as `revive` may change the item.
  const areOwn = scores.map(
    (score, index) => !snapshot.options.scores && jsonOf(score) === jsonOf(snapshot.items[index]),
  );
  const items = Array.from(snapshot.items, (item, index) => {
    const result = (revive as (item: unknown) => unknown)(item);
    if (result === undefined) throw badArgument("The result of revive", result, "an item");
    if (areOwn[index]) scores[index] = result;
    return result;
  });
  return { ...snapshot, items, scores };
}
