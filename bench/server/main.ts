// Compares `wasm-pqueue serve` with a Redis sorted set, and prints a Markdown table.
//
//   npm run build && npm run bench:server --
//     [--rounds 5] [--updates 200000] [--connections 50] [--depth 64] [--docs]
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { checkCount } from "../../src/errors.ts";
import { updateDocs } from "../report/docs.ts";
import { markdownTable } from "../report/table.ts";
import { median } from "../results.ts";
import type { Shape } from "./load.ts";
import { createWorkload, runRound, type Sample } from "./round.ts";
import { startOurServer, startRedisServer, type Target } from "./targets.ts";

const { values } = parseArgs({
  options: {
    rounds: { type: "string", default: "5" },
    updates: { type: "string", default: "200000" },
    connections: { type: "string", default: "50" },
    depth: { type: "string", default: "64" },
    docs: { type: "boolean", default: false },
  },
});

const rounds = checkCount("--rounds", Number(values.rounds), 1);
const connections = checkCount("--connections", Number(values.connections), 1);
const depth = checkCount("--depth", Number(values.depth), 1);
const workload = createWorkload(checkCount("--updates", Number(values.updates), 1));

/** Measures both servers in one shape, and gives the table's rows. */
async function compare(ours: Target, redis: Target, shape: Shape): Promise<string[][]> {
  const sides = [ours, redis].map((target) => ({
    target,
    update: [] as Sample[],
    pop: [] as Sample[],
  }));
  // Round 0 only warms up. The order alternates, so that drift favours neither server.
  for (let round = 0; round <= rounds; round++) {
    for (const side of round % 2 ? sides.toReversed() : sides) {
      const { update, pop } = await runRound(side.target, workload, shape);
      if (round === 0) continue;
      side.update.push(update);
      side.pop.push(pop);
    }
  }
  return (["update", "pop"] as const).flatMap((operation) => {
    const baseline = medianOf(sides[1][operation], "commandsPerSecond");
    return sides.map(({ target, [operation]: samples }) => {
      const speed = medianOf(samples, "commandsPerSecond");
      return [
        shape.depth === 1 ? "no" : `${shape.depth} deep`,
        target.name,
        target[operation].name,
        Math.round(speed).toLocaleString("en-US"),
        `${(speed / baseline).toFixed(2)}×`,
        medianOf(samples, "p50").toFixed(2),
        medianOf(samples, "p99").toFixed(2),
      ];
    });
  });
}

function medianOf(samples: Sample[], figure: keyof Sample): number {
  return median(samples.map((sample) => sample[figure]));
}

// Exiting, unlike dying of the signal, also stops the servers.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

const ours = await startOurServer();
const redis = await startRedisServer();
const rows = [
  ...(await compare(ours, redis, { connections, depth })),
  ...(await compare(ours, redis, { connections, depth: 1 })),
];
await Promise.all([ours.stop(), redis.stop()]);

const header = [
  "Pipelined",
  "Server",
  "Command",
  "Commands/s",
  "Against Redis",
  "p50 (ms)",
  "p99 (ms)",
];
const report = `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}, loopback.
${connections} connections send ${workload.updates.length} updates, then pop all ${workload.totals.size} items.
Medians of ${rounds} interleaved rounds. Latency is the round trip of a whole batch.

${markdownTable(header, rows)}`;

console.log(report);
if (values.docs) updateDocs("server", report);
