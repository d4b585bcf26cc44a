// One round: fill a server's queue with updates, pop it empty, and check every answer.
import { seededRandom } from "../../examples/random.ts";
import { type LoadResult, runLoad, type Shape } from "./load.ts";
import type { Target } from "./targets.ts";

const MAX_AMOUNT = 1000;

/** Updates to send, and the score that each item must end with. */
export interface Workload {
  updates: [item: string, amount: number][];
  totals: Map<string, number>;
}

/** The figures of one operation in one round. Latencies are in milliseconds. */
export interface Sample {
  commandsPerSecond: number;
  p50: number;
  p99: number;
}

/** Seeded updates of random items, out of half as many, so that most add to an existing score. */
export function createWorkload(count: number): Workload {
  const fraction = seededRandom(8002);
  const random = (limit: number): number => Math.floor(fraction() * limit);
  const updates: Workload["updates"] = Array.from({ length: count }, () => [
    `item:${random(count / 2)}`,
    1 + random(MAX_AMOUNT),
  ]);
  const totals = new Map<string, number>();
  for (const [item, amount] of updates) totals.set(item, (totals.get(item) ?? 0) + amount);
  return { updates, totals };
}

/** Runs the workload, which leaves the queue empty again. Throws on any wrong answer. */
export async function runRound(
  { name, port, update, pop }: Target,
  { updates, totals }: Workload,
  shape: Shape,
): Promise<{ update: Sample; pop: Sample }> {
  const commands = updates.map(([item, amount]) => update.encode(item, amount));
  const filled = await runLoad(port, commands, update.replyLines, shape);
  const refusal = filled.replies.flat().find((reply) => !update.succeeded(reply));
  if (refusal) throw new Error(`${name} answered ${update.name} with ${refusal.join(" ")}`);

  const pops = new Array<string>(totals.size).fill(pop.command);
  const drained = await runLoad(port, pops, pop.replyLines, shape);
  // Connections interleave, but each must see scores fall, and together they must see every item.
  const left = new Map(totals);
  for (const replies of drained.replies) {
    let previous = Number.POSITIVE_INFINITY;
    for (const item of replies.map(pop.itemOf)) {
      const score = left.get(item);
      if (score === undefined) throw new Error(`${name} popped ${item}, which was not queued`);
      if (score > previous) throw new Error(`${name} popped ${item} out of order`);
      left.delete(item);
      previous = score;
    }
  }
  if (left.size > 0) throw new Error(`${name} lost ${left.size} items`);
  return { update: sampleOf(filled), pop: sampleOf(drained) };
}

/** The value that this fraction of the values do not exceed (nearest rank). */
function percentile(values: number[], fraction: number): number {
  return Float64Array.from(values).sort()[Math.ceil(values.length * fraction) - 1];
}

function sampleOf({ commandsPerSecond, latencies }: LoadResult): Sample {
  return { commandsPerSecond, p50: percentile(latencies, 0.5), p99: percentile(latencies, 0.99) };
}
