import { SnapshotError } from "../api/errors.ts";
import { damaged, outOfOrder, type Snapshot } from "../snapshot/snapshot.ts";
import type { ItemColumns, QueueCore } from "./queue-core.ts";

/** Fills an empty core from a snapshot, whose entries are not yet checked. */
export function restore(core: QueueCore<unknown, unknown>, snapshot: Snapshot): void {
  let entries: ItemColumns<unknown, unknown>;
  try {
    entries = core.checkBatch(snapshot.items, snapshot.scores);
  } catch (cause) {
    throw damaged((cause as Error).message, { cause });
  }
  for (let index = 1; index < entries.scores.length; index++) {
    if (core.isAhead(entries.scores[index], entries.scores[index - 1])) throw outOfOrder(index);
  }
  core.restore(entries, snapshot.saved);
  if (core.size < entries.items.length) {
    throw new SnapshotError("The snapshot repeats an item, which only a heap allows");
  }
}
