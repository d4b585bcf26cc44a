// A server with many entries in its file: how long it takes to start, and holds a client up.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "wasm-pqueue/net";
import { seededRandom } from "../../examples/random.ts";
import { ensure } from "../suite.ts";
import { makeScores } from "../workloads/inputs.ts";
import { runLoad } from "./load.ts";
import { startOurServer, type Target } from "./targets.ts";

const BURST = 20_000;

export interface LargeSample {
  startMs: number;
  longestWaitMs: number;
  crashStartMs: number;
  /** Over the snapshot's size. */
  journalShare: number;
  /** 0 where the system does not tell. */
  peakMegabytes: number;
}

export async function runLarge(cli: string, entries: number): Promise<LargeSample> {
  const folder = mkdtempSync(join(tmpdir(), "wasm-pqueue-bench-"));
  const file = join(folder, "queue.txt");
  const scores = makeScores("u32", entries).sort().reverse();
  writeFileSync(file, Array.from(scores, (score, id) => `job-${id} ${score}\n`).join(""));
  let server: Target | undefined;
  const timeStart = async (): Promise<number> => {
    const start = performance.now();
    server = await startOurServer(cli, ["--file", file, "--sync", "0"]);
    return performance.now() - start;
  };
  try {
    const startMs = await timeStart();
    const longestWaitMs = await longestWait(server as Target, file, entries);
    const saved = readFileSync(file, "latin1").trimEnd().split("\n");
    const isWhole = saved.every((line, at) => line.endsWith(` ${scores[at]}`));
    ensure(isWhole && saved.length === entries, "every entry in the snapshot, in order");
    const peakMegabytes = peakMemoryOf(server as Target);
    const updates = await growJournal(server as Target, folder, entries);
    await server?.stop("SIGKILL");
    const journalShare = statSync(`${file}.journal`).size / statSync(file).size;
    const crashStartMs = await timeStart();
    await checkScores(server as Target, scores, updates);
    return { startMs, longestWaitMs, crashStartMs, journalShare, peakMegabytes };
  } finally {
    await server?.stop("SIGKILL");
    rmSync(folder, { recursive: true });
  }
}

/** One client keeps updating from before a snapshot until a while after it. */
async function longestWait(server: Target, file: string, entries: number): Promise<number> {
  const queue = await connect({ port: server.port });
  const { ino } = statSync(file);
  let longest = 0;
  for (let id = 0, end = Infinity; id < end; id++) {
    if (id === 1000) process.kill(server.pid, "SIGHUP");
    if (id % 100 === 0 && end === Infinity && statSync(file).ino !== ino) end = id + 3000;
    const sentAt = performance.now();
    await queue.update(`job-${id % entries}`, 0);
    if (id >= 1000) longest = Math.max(longest, performance.now() - sentAt);
  }
  await queue.close();
  return longest;
}

/**
 * Updates random items at full speed until the journal is at its largest: it has set a snapshot off,
 * which is three quarters written. Gives what was added to each item.
 */
async function growJournal(server: Target, folder: string, entries: number): Promise<Uint32Array> {
  const sizeOf = (name: string): number =>
    statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
  const isNearlySaved = (name: string): boolean =>
    name.endsWith(".tmp") && sizeOf(name) > 0.75 * sizeOf("queue.txt");
  const random = seededRandom(21);
  const added = new Uint32Array(entries);
  while (!readdirSync(folder).some(isNearlySaved)) {
    const commands = Array.from({ length: Math.min(BURST, entries >> 7) }, () => {
      const id = Math.floor(random() * entries);
      added[id]++;
      return server.update.encode(`job-${id}`, 1);
    });
    await runLoad(server.port, commands, 1, { connections: 4, depth: 512 });
  }
  return added;
}

async function checkScores(server: Target, scores: ArrayLike<number>, added: Uint32Array) {
  const queue = await connect({ port: server.port });
  const ids = Array.from({ length: 10_000 }, (_hole, at) => Math.floor((at * added.length) / 1e4));
  const found = await Promise.all(ids.map((id) => queue.score(`job-${id}`)));
  const isRight = ids.every((id, at) => found[at] === BigInt(scores[id] + added[id]));
  ensure(isRight && (await queue.stats()).items === added.length, "every answered update");
  await queue.close();
}

function peakMemoryOf({ pid }: Target): number {
  if (process.platform !== "linux") return 0;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}
