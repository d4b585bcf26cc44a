import { VERSION } from "../api/version.ts";
import type { Comparator } from "../engine/engine.ts";
import type { Column } from "../engine/score-type.ts";
import type { Stats } from "./types.ts";

/** Sorts `scores`, to count the distinct ones. `created` is from `Date.now()`. */
export function makeStats<Score>(
  created: number,
  updates: number,
  scores: Column<Score>,
  ascending: Comparator<Score>,
): Stats {
  // A typed array sorts by value, and far faster with no comparator.
  (scores as Score[]).sort(Array.isArray(scores) ? ascending : undefined);
  let pools = 0;
  for (let index = 0; index < scores.length; index++) {
    if (index === 0 || ascending(scores[index - 1], scores[index]) !== 0) pools++;
  }
  const uptime = Math.max(0, Math.floor((Date.now() - created) / 1000));
  return { uptime, version: VERSION, updates, items: scores.length, pools };
}
