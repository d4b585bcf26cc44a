// Users hold data like these fixtures. Never edit one: add another for a new format.

import { copyFile, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import fixture from "../fixtures/redis-layout-1-held.json" with { type: "json" };
import { scratchFolder, startClient, startServer } from "../net/support.ts";
import { drain } from "../redis/helpers.ts";
import { startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";

const HEADING = "# wasm-pqueue format 2: item score until [token]\n";
const newFile = async () => join(await scratchFolder(), "queue.txt");

async function expectFixtureJobs(queue) {
  expect(await drain(queue)).toEqual(["ready", "due", "expired"]);
  expect([await queue.score("later"), await queue.ack("expired-token")]).toEqual([-7n, false]);
  expect(await queue.release("live-token")).toBe(true);
  expect(await queue.popAsync()).toEqual(["leased", 9n]);
}

test("a server file of format 2 opens whole", async () => {
  const file = await newFile();
  await copyFile(new URL("../fixtures/server-file-2.txt", import.meta.url), file);
  await expectFixtureJobs(await startClient(await startServer({ file })));
});

async function expectFixtureAttempts(queue) {
  expect(await queue.list("ready")).toEqual([
    { item: "tried", score: 8n, attempts: 2 },
    { item: "fresh", score: 5n, attempts: 0 },
  ]);
  expect(await queue.list("delayed")).toEqual([{ item: "later", score: -7n, attempts: 1 }]);
  expect(await queue.release("last-token")).toBe(true);
  expect(await queue.list("dead")).toEqual([
    { item: "poison", score: 3n, attempts: 4 },
    { item: "leased", score: 9n, attempts: 3 },
  ]);
}

test("a server file of format 3 opens whole", async () => {
  const file = await newFile();
  await copyFile(new URL("../fixtures/server-file-3.txt", import.meta.url), file);
  await expectFixtureAttempts(await startClient(await startServer({ file })));
});

test("a journal of format 1 opens whole", async () => {
  const file = await newFile();
  await writeFile(file, "done 1\n");
  await copyFile(new URL("../fixtures/server-journal-1.bin", import.meta.url), `${file}.journal`);
  await expectFixtureAttempts(await startClient(await startServer({ file })));
});

test.skipIf(!needRedis())(
  "Redis keys with held entries open whole, and a lost one is missed",
  async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const client = await redis.connect();
    for (const [part, content] of Object.entries(fixture.keys)) {
      const key = `wasm-pqueue:{jobs}:${part}`;
      if (!Array.isArray(content)) await client.hSet(key, content);
      else for (const [value, score] of content) await client.zAdd(key, { value, score });
    }
    const queue = new RedisQueue(client, "jobs");
    await expectFixtureJobs(queue);
    expect((await queue.stats()).updates).toBe(1);
    await client.del("wasm-pqueue:{jobs}:holds");
    await expect(queue.next()).rejects.toThrow("evicted, deleted or edited");
  },
);

test("delays and leases outlast a restart, and with none the file is barbershop's", async () => {
  const file = await newFile();
  const first = await startServer({ file });
  const before = await startClient(first);
  const items = Array.from({ length: 3000 }, (_, index) => `job-${index}`);
  await before.push("twice", 2);
  const { token } = await before.lease({ leaseMs: 600_000 });
  await before.push("twice", 1);
  await Promise.all(items.map((item, index) => before.push(item, index, { delayMs: 600_000 })));
  await first.close();
  expect(await readFile(file, "utf8")).toMatch(/^twice 1\n# .*\njob-0 0 \d{13}\n/);

  const second = await startServer({ file });
  const after = await startClient(second);
  expect(await Promise.all(items.map((item) => after.score(item)))).toEqual(
    items.map((_, index) => BigInt(index)),
  );
  await Promise.all(items.map((item) => after.remove(item)));
  expect(await after.release(token)).toBe(true);
  await second.close();
  expect(await readFile(file, "utf8")).toBe("twice 2\n");
});

test("entries that fall due together keep the file's order", async () => {
  const file = await newFile();
  const items = Array.from({ length: 5000 }, (_, index) => `job-${index}`);
  const due = Date.now() + 300;
  await writeFile(file, HEADING + items.map((item) => `${item} 1 ${due}\n`).join(""));
  const queue = await startClient(await startServer({ file }));
  const [first] = await queue.popAsync();
  expect([first, ...(await Promise.all(items.slice(1).map(() => queue.next())))]).toEqual(items);
});

test("a closed server leaves the file to the next", async () => {
  const file = await newFile();
  const closed = await startServer({ file });
  await closed.close();
  await writeFile(file, "a 1\n");
  await closed.save();
  expect(await readFile(file, "utf8")).toBe("a 1\n");
});

test("a snapshot of a queue with a memory of its own is whole and in order", async () => {
  const file = await newFile();
  const lines = Array.from({ length: 150_000 }, (_, id) => `job-${id} ${1000 - (id >> 8)}\r\n`);
  await writeFile(file, lines.join(""));
  await (await startServer({ file })).close();
  expect((await readFile(file, "utf8")) === lines.join("").replaceAll("\r", "")).toBe(true);
});

test.each([
  [`${HEADING}a 1\n`, 'line 2: expected "item score until [token]"'],
  [`${HEADING}a 1 soon\n`, "line 2: the time must be an integer"],
  [`a 1\n${HEADING}a 1 5\n`, 'line 3: the item "a" is also on an earlier line'],
  [`${HEADING}a 1 5 t\nb 1 5 t\n`, "line 3: the token is also on an earlier line"],
  ["# wasm-pqueue format 3\n", "line 1: this release reads formats 1 and 2"],
])("the damaged file %j stops the start and is kept", async (content, message) => {
  const file = await newFile();
  await writeFile(file, content);
  await expect(startServer({ file })).rejects.toThrow(message);
  expect(await readFile(file, "utf8")).toBe(content);
});
