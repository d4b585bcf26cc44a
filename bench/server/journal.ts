// Our server with its journal, beside redis-server with its append-only file on the same setting.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createClient } from "redis";
import { connect, type RemoteJobQueue } from "wasm-pqueue/net";
import { RedisQueue } from "wasm-pqueue/redis";
import { formatFigure, formatRatio, markdownTable } from "../report/table.ts";
import { median } from "../results.ts";
import { byHand, leaseAndAck } from "./leases.ts";
import type { Shape } from "./load.ts";
import { runRound, type Workload } from "./round.ts";
import { HOST, startOurServer, startRedisServer, type Target } from "./targets.ts";

const APPENDFSYNC = { always: "always", second: "everysec", never: "no" };

interface Side {
  target: Target;
  queue: RemoteJobQueue;
  close(): Promise<unknown>;
}

export interface JournalPlan {
  cli: string;
  /** Another build's command, to run with `--file` in the place of Redis. */
  against: string | undefined;
  workload: Workload;
  shape: Shape;
  rounds: number;
}

async function ourSide(cli: string, flags: string[]): Promise<Side> {
  const target = await startOurServer(cli, flags);
  const queue = await connect({ port: target.port });
  return { target, queue, close: () => queue.close() };
}

async function redisSide(dir: string, appendfsync: string): Promise<Side> {
  const target = await startRedisServer({ dir, appendonly: "yes", appendfsync });
  const client = await createClient({ url: `redis://${HOST}:${target.port}` }).connect();
  const queue = new RedisQueue(client, "jobs");
  return { target, queue, close: () => queue.close().then(() => client.close()) };
}

/** Gives each side's median updates and jobs a second. Round 0 only warms up. */
async function race(sides: Side[], { workload, shape, rounds }: JournalPlan): Promise<number[][]> {
  const samples = sides.map((side) => ({ side, updates: [] as number[], jobs: [] as number[] }));
  for (let round = 0; round <= rounds; round++) {
    for (const { side, updates, jobs } of round % 2 ? samples.toReversed() : samples) {
      updates.push((await runRound(side.target, workload, shape)).update.commandsPerSecond);
      jobs.push(await leaseAndAck(side.queue, workload.updates.length >> 3, shape.depth, byHand));
    }
  }
  return samples.map(({ updates, jobs }) => [median(updates.slice(1)), median(jobs.slice(1))]);
}

export async function journalTable(plan: JournalPlan): Promise<string> {
  const rows: string[][] = [];
  let rival = "";
  for (const [fsync, appendfsync] of Object.entries(APPENDFSYNC)) {
    const folder = mkdtempSync(join(tmpdir(), "wasm-pqueue-bench-"));
    const sides = [
      await ourSide(plan.cli, ["--file", join(folder, "ours.txt"), "--fsync", fsync]),
      plan.against === undefined
        ? await redisSide(folder, appendfsync)
        : await ourSide(plan.against, ["--file", join(folder, "theirs.txt")]),
    ];
    rival = plan.against ?? sides[1].target.name;
    const [ours, theirs] = await race(sides, plan);
    for (const [at, work] of ["updates", "jobs leased and acknowledged"].entries()) {
      const figures = [ours[at], theirs[at]].map((figure) => formatFigure(figure));
      rows.push([`\`${fsync}\`: ${work}`, ...figures, formatRatio(ours[at] / theirs[at])]);
    }
    for (const { target, close } of sides) await close().then(() => target.stop());
    rmSync(folder, { recursive: true });
  }
  return markdownTable(["A second, by `--fsync`", "ours", rival, "ratio"], rows);
}
