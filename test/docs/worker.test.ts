// docs/jobs.md says that its worker runs unchanged on all three queues, and stops when it is told to.

import { transformSync } from "esbuild";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { AsyncQueue } from "../../src/async/index.ts";
import { RedisQueue } from "../../src/redis/index.ts";
import { eventually, startClient, startServer } from "../net/support.ts";
import { startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { samplesOf } from "./support/markdown.ts";

const [source] = samplesOf("docs/jobs.md")[0].code.match(/^async function work\(.*?^}$/ms);
const { code } = transformSync(source, { loader: "ts" });
const workerOf = new Function("jobs", "run", `${code}; return work;`);

const QUEUES = {
  AsyncQueue: () => new AsyncQueue({ scores: "i64" }),
  "the server": async () => startClient(await startServer()),
  async Redis() {
    const redis = await startRedis();
    const queue = new RedisQueue(await redis.connect(), "jobs");
    onTestFinished(() => queue.close().then(() => redis.stop()));
    return queue;
  },
};

for (const [name, open] of Object.entries(QUEUES)) {
  describe.skipIf(name === "Redis" && !needRedis())(`the manual's worker, on ${name}`, () => {
    test("retries, gives up, and stops while it waits", async () => {
      const jobs = await open();
      const runs = { flaky: [], broken: [] };
      const work = workerOf(jobs, async (job, attempt) => {
        runs[job].push(attempt);
        if (job === "broken" || attempt < 3) throw new Error("failed");
      });
      const stop = new AbortController();
      const workers = Promise.all([work(stop.signal), work(stop.signal)]);
      for (const job of Object.keys(runs)) await jobs.push(job, 1n);
      await eventually(async () =>
        expect(await jobs.counts()).toEqual({ ready: 0, delayed: 0, leased: 0, dead: 1 }),
      );
      stop.abort();
      await workers;
      expect(runs).toEqual({ flaky: [1, 2, 3], broken: [1, 2, 3, 4] });
      expect(await jobs.list("dead")).toEqual([{ item: "broken", score: 1n, attempts: 4 }]);
    });

    test("finishes the job in hand, and takes no other", async () => {
      const jobs = await open();
      await jobs.push("first", 2n);
      await jobs.push("second", 1n);
      const stop = new AbortController();
      const run = vi.fn(async () => stop.abort());
      await workerOf(jobs, run)(stop.signal);
      expect(run.mock.calls).toEqual([["first", 1]]);
      expect(await jobs.counts()).toEqual({ ready: 1, delayed: 0, leased: 0, dead: 0 });
    });
  });
}
