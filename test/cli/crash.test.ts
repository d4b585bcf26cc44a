// Kills the server under load. PQ_KILLS=200 gives the long form.

import { readdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ConnectionError, connect } from "../../src/net/index.ts";
import { newFile } from "../net/crash-copy.ts";
import { useCli } from "./support.ts";

const KILLS = Number(process.env.PQ_KILLS ?? 20);
/** Entries that stay below every job, so that a snapshot takes long enough to be hit. */
const BALLAST = 30_000;
const cli = useCli();

/** What the clients know. A call that was sent and not answered may have gone either way. */
class Ledger {
  pushed = 0;
  /** Answered, and never sent to be acknowledged. */
  owed = new Set();
  settling = new Set();
  finished = new Set();
  countAnswered = 0n;
  countSent = 0n;

  async produce(queue) {
    const job = `job-${this.pushed++}`;
    await queue.push(job, 10 + (this.pushed % 7), { delayMs: this.pushed % 5 === 0 ? 20 : 0 });
    if (!this.settling.has(job)) this.owed.add(job);
    await this.count(queue);
  }

  async count(queue) {
    this.countSent++;
    await queue.update("counter", -1);
    this.countAnswered++;
  }

  async work(queue) {
    const lease = await queue.lease({ leaseMs: 300 });
    const { item, attempts } = lease;
    expect(this.finished.has(item), `${item} came again`).toBe(false);
    if (!item.startsWith("job-")) await lease.release();
    else if (attempts === 1 && item.endsWith("3")) await lease.release({ delayMs: 5 });
    else {
      this.settling.add(item);
      this.owed.delete(item);
      if (await lease.ack()) this.finished.add(item);
    }
  }

  async check(queue) {
    // Ready ones last, since entries fall due meanwhile: one may be seen twice, but none is missed.
    const lists = ["delayed", "leased", "ready"].map((state) => queue.list(state, Infinity));
    const entries = (await Promise.all(lists)).flat();
    const present = new Set(entries.map(({ item }) => item));
    expect([...this.owed].filter((job) => !present.has(job))).toEqual([]);
    expect([...present].filter((item) => this.finished.has(item))).toEqual([]);
    const { ready, delayed, leased } = await queue.counts();
    expect(present.size).toBe(ready + delayed + leased);
    expect(entries.filter(({ item }) => item.startsWith("ballast-"))).toHaveLength(BALLAST);
    const count = -entries.find(({ item }) => item === "counter").score - 1000n;
    expect(count).toBeGreaterThanOrEqual(this.countAnswered);
    expect(count).toBeLessThanOrEqual(this.countSent);
    this.countAnswered = this.countSent = count;
  }
}

async function untilKilled(step) {
  try {
    for (;;) await step();
  } catch (error) {
    if (!(error instanceof ConnectionError)) throw error;
  }
}

test(
  `${KILLS} kills lose no answered write, and bring no finished job back`,
  async () => {
    const file = await newFile();
    const ballast = Array.from({ length: BALLAST }, (_, index) => `ballast-${index} 1\n`);
    writeFileSync(file, `${ballast.join("")}counter -1000\n`);
    const round = fc.record({
      liveMs: fc.integer({ min: 20, max: 400 }),
      snapshotMs: fc.integer({ min: 5, max: 250 }),
      fsync: fc.constantFrom("always", "second", "never"),
    });
    const ledger = new Ledger();
    let killsInSnapshots = 0;
    for (const { liveMs, snapshotMs, fsync } of fc.sample(round, {
      seed: 21,
      numRuns: KILLS,
      unbiased: true,
    })) {
      const server = await cli.serve(["--file", file, "--sync", 1, "--fsync", fsync]);
      const open = () => connect({ port: server.port });
      const [producer, ...workers] = await Promise.all([open(), open(), open(), open()]);
      await ledger.check(producer);
      const clients = Promise.all([
        ...Array.from({ length: 6 }, () => untilKilled(() => ledger.produce(producer))),
        ...workers.map((worker) => untilKilled(() => ledger.work(worker))),
      ]);
      const snapshots = setInterval(() => server.child.kill("SIGHUP"), snapshotMs);
      await Promise.race([sleep(liveMs), clients]).finally(() => clearInterval(snapshots));
      const { stderr } = await server.stop("SIGKILL");
      await clients;
      expect(stderr.replace(/.*dropped an unfinished write.*\n/, "")).toBe("");
      if (readdirSync(dirname(file)).some((name) => name.endsWith(".tmp"))) killsInSnapshots++;
    }
    const last = await connect({ port: (await cli.serve(["--file", file])).port });
    await ledger.check(last);
    await last.close();
    expect(killsInSnapshots).toBeGreaterThan(0);
    expect(ledger.finished.size).toBeGreaterThan(KILLS);
    const { pushed, finished } = ledger;
    console.log(
      `${pushed} jobs, ${finished.size} finished; ${killsInSnapshots} kills in snapshots`,
    );
  },
  120_000 + 5000 * KILLS,
);
