// Compares `wasm-pqueue serve` with a Redis sorted set, and prints a Markdown table.
//
//   npm run build && npm run bench:server --
//     [--rounds 5] [--updates 200000] [--connections 50] [--depth 64] [--docs]
//     [--cli dist/cli.js] [--only commands,leases,journal,large] [--entries 1000000]
//     [--against another/dist/cli.js]
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { createClient } from "redis";
import { connect } from "wasm-pqueue/net";
import { RedisQueue } from "wasm-pqueue/redis";
import { checkCount } from "../../src/api/errors.ts";
import { updateDocs } from "../report/docs.ts";
import { formatFigure, formatRatio, formatRounds, markdownTable } from "../report/table.ts";
import { median } from "../results.ts";
import { journalTable } from "./journal.ts";
import { type LargeSample, runLarge } from "./large.ts";
import { byHand, byWork, leaseAndAck } from "./leases.ts";
import type { Shape } from "./load.ts";
import { createWorkload, runRound, type Sample } from "./round.ts";
import { HOST, startOurServer, startRedisServer, type Target } from "./targets.ts";

const { values } = parseArgs({
  options: {
    rounds: { type: "string", default: "5" },
    updates: { type: "string", default: "200000" },
    connections: { type: "string", default: "50" },
    depth: { type: "string", default: "64" },
    cli: { type: "string", default: "dist/cli.js" },
    only: { type: "string", default: "commands,leases,journal,large" },
    entries: { type: "string", default: "1000000" },
    against: { type: "string" },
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
  return (["update", "pop"] as const).map((operation) => {
    const [speed, baseline] = sides.map((side) => medianOf(side[operation], "commandsPerSecond"));
    const depth = shape.depth === 1 ? "one at a time" : `${shape.depth} deep`;
    return [
      `${ours[operation].name} and ${redis[operation].name}, ${depth}`,
      formatFigure(speed),
      formatFigure(baseline),
      formatRatio(speed / baseline),
      sides.map((side) => medianOf(side[operation], "p99").toFixed(1)).join(" and "),
    ];
  });
}

function medianOf(samples: Sample[], figure: keyof Sample): number {
  return median(samples.map((sample) => sample[figure]));
}

// Exiting, unlike dying of the signal, also stops the servers.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

async function repeated<Figure>(measure: () => Promise<Figure>): Promise<Figure[]> {
  const figures: Figure[] = [];
  while (figures.length < rounds) figures.push(await measure());
  return figures;
}

const ours = await startOurServer(values.cli);
const redis = await startRedisServer();

const TABLES: Record<string, () => Promise<string>> = {
  async commands() {
    const title = `Commands a second, ${connections} connections`;
    return markdownTable(
      [title, "ours", redis.name, "ratio", "p99 of a batch, ms"],
      [
        ...(await compare(ours, redis, { connections, depth })),
        ...(await compare(ours, redis, { connections, depth: 1 })),
      ],
    );
  },
  async leases() {
    const client = await createClient({ url: `redis://${HOST}:${redis.port}` }).connect();
    const queues = {
      "our server": await connect({ port: ours.port }),
      RedisQueue: new RedisQueue(client, "jobs"),
    };
    const rows: string[][] = [];
    for (const [name, queue] of Object.entries(queues)) {
      const jobs = Math.ceil(workload.updates.length / 8);
      const sides = [byHand, byWork].map((consume) => ({ consume, speeds: [] as number[] }));
      // As in `compare`, round 0 only warms up, and the order alternates.
      for (let round = 0; round <= rounds; round++) {
        for (const { consume, speeds } of round % 2 ? sides.toReversed() : sides) {
          const speed = await leaseAndAck(queue, jobs, depth, consume);
          if (round > 0) speeds.push(speed);
        }
      }
      const [hand, worked] = sides.map(({ speeds }) => speeds);
      const ratio = formatRatio(median(worked) / median(hand));
      rows.push([name, formatRounds(hand), formatRounds(worked), ratio]);
      await queue.close();
    }
    await client.close();
    return markdownTable(
      [`Jobs a second, ${depth} at a time in one client`, "lease and ack loop", "work()", "ratio"],
      rows,
    );
  },
  journal() {
    const { cli, against } = values;
    return journalTable({ cli, against, workload, shape: { connections, depth }, rounds });
  },
  async large() {
    const entries = checkCount("--entries", Number(values.entries), 500_000);
    const samples = await repeated(() => runLarge(values.cli, entries));
    const row = (title: string, figure: keyof LargeSample): string[] => [
      title,
      formatRounds(samples.map((sample) => sample[figure])),
    ];
    return markdownTable(
      [`${entries.toLocaleString("en")} entries in the server's file`, "figure"],
      [
        row("start-up after a clean stop, ms", "startMs"),
        row("start-up after a crash with the journal at its largest, ms", "crashStartMs"),
        row("that journal's size over the snapshot's", "journalShare"),
        row("longest wait during a snapshot, ms", "longestWaitMs"),
        row("peak memory through a snapshot, MB", "peakMegabytes"),
      ],
    );
  },
};

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`);
for (const name of values.only.split(",")) {
  if (!Object.hasOwn(TABLES, name)) throw new Error(`--only takes ${Object.keys(TABLES)}`);
  const table = await TABLES[name]();
  console.log(`${table}\n`);
  if (values.docs) updateDocs(`server ${name}`, table);
}
await Promise.all([ours.stop(), redis.stop()]);
