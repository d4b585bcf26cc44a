import type { ItemColumns, QueueCore } from "./queue-core.ts";
import type { Entry } from "./types.ts";

/** Reads ever longer prefixes, so the whole costs little more than one sort. */
export function* inPopOrder<Item, Score, Value>(
  core: QueueCore<Item, Score>,
  pick: (item: Item, score: Score) => Value,
): Generator<Value> {
  for (let index = 0, wanted = 32; index < core.size; wanted *= 16) {
    const { items, scores } = core.leading(wanted * 2 < core.size ? wanted : core.size);
    for (; index < items.length; index++) yield pick(items[index], scores[index]);
  }
}

export function* pairs<Item, Score>({
  items,
  scores,
}: ItemColumns<Item, Score>): Generator<Entry<Item, Score>> {
  for (let index = 0; index < items.length; index++) yield [items[index], scores[index]];
}
