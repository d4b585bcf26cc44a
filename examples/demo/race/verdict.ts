import type { Standings } from "./standings.ts";

/** Two runs of the same queue can differ by this ratio, so a smaller lead counts as level. */
const LEAD_TO_WIN = 1.1;
/** A winner stays one down to this ratio, so that a lead near the one above does not flicker. */
const LEAD_TO_KEEP = 1.05;

export interface Verdict {
  readonly text: string;
  /** The faster lane, if there is one. */
  readonly winner?: number;
}

/** Says which of two lanes spends less time on a part of the frame, and by how much. */
export function judge(
  names: readonly string[],
  { canJudge, costs }: Standings,
  part: "whole" | "queue",
  previous?: Verdict,
): Verdict {
  if (!canJudge) return { text: "too early to say" };
  if (!costs) return { text: "too brief for this clock" };
  const times = costs.map((cost) => cost[part]);
  const [least, most] = [Math.min(...times), Math.max(...times)];
  const winner = times.indexOf(least);
  const lead = winner === previous?.winner ? LEAD_TO_KEEP : LEAD_TO_WIN;
  if (most <= least * lead) return { text: "about level" };
  const margin = least > 0 ? `${(most / least).toFixed(1)}× as fast` : "faster";
  return { text: `${names[winner]} is ${margin}`, winner };
}
