import { checkOptionNames } from "../api/errors.ts";
import { implementationOf, type PublicClass } from "../api/public-class.ts";
import type { ReviveOption } from "../core/options.ts";
import { restore } from "../core/restore.ts";
import { revived } from "../snapshot/revive.ts";
import { restoredOptions, type Snapshot } from "../snapshot/snapshot.ts";

export type AnyClass = new (options?: object) => PublicClass;

/** Makes a queue of this class. `allowed` names the options that the call takes. */
export function fromSnapshot(
  Queue: AnyClass,
  snapshot: Snapshot,
  options: object,
  allowed: readonly string[],
): unknown {
  checkOptionNames(options, allowed);
  const { revive, ...others } = options as ReviveOption;
  const queue = new Queue(restoredOptions(snapshot, others));
  restore(implementationOf(queue), revived(snapshot, revive));
  return queue;
}
