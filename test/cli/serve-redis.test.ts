import { describe, expect, onTestFinished, test } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import { crlf, eventually, exchange, startClient, startServer } from "../net/support.ts";
import { startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { useCli } from "./support.ts";

const cli = useCli({ withRedisPackage: true });

async function redisForTest(options = {}) {
  const redis = await startRedis(options);
  onTestFinished(() => redis.stop());
  return { ...redis, flags: ["--redis", redis.url, "--queue", "jobs"] };
}

describe.skipIf(!needRedis())("wasm-pqueue serve --redis", () => {
  test("two servers on one Redis lose no item and give none twice", async () => {
    const { flags } = await redisForTest();
    const servers = await Promise.all([cli.serve(flags), cli.serve(flags)]);
    const clients = await Promise.all(
      [...servers, ...servers].map((server) => startClient(server)),
    );
    const items = Array.from({ length: 1000 }, (_, index) => `item${index}`);
    await Promise.all(clients.flatMap((client) => items.map((item) => client.update(item, 1))));
    expect(await clients[1].stats()).toMatchObject({ updates: 4000, items: 1000, pools: 1 });
    expect(await clients[0].score("item7")).toBe(4n);
    const popped = await Promise.all(clients.flatMap((client) => items.map(() => client.next())));
    expect(popped.filter(Boolean).sort()).toEqual(items.sort());
    for (const server of servers) {
      expect(await server.stop("SIGTERM")).toMatchObject({ code: 0, stderr: "" });
    }
  });

  test("commands fail while Redis is down, and work again when it is back", async () => {
    const redis = await redisForTest({ appendOnly: true });
    const server = await cli.serve(redis.flags);
    const queue = await startClient(server);
    await queue.update("a", 5);

    await redis.kill();
    await eventually(() => expect(server.output.stderr).toContain("lost Redis"));
    expect(await exchange(server, "UPDATE a 100\nNEXT\nINFO\n")).toBe(
      "-Redis is not connected\r\n".repeat(3),
    );

    await redis.start();
    await eventually(async () => expect(await queue.score("a")).toBe(5n));
    await eventually(() => expect(server.output.stderr).toContain("is back"));
    expect(await queue.next()).toBe("a");
  });

  test("items longer than any command arrive by every call, with those behind them", async () => {
    const redis = await redisForTest();
    const direct = new RedisQueue(await redis.connect(), "jobs");
    const items = [..."abcdé"].map((letter) => letter.repeat(2 ** 20)).concat("short");
    for (const item of items) await direct.push(item, 1);
    const server = await cli.serve(redis.flags);
    const queue = await startClient(server);
    const [listed, peeked, next, [taken], lease] = await Promise.all([
      queue.list("ready"),
      queue.peek(),
      queue.next(),
      queue.popAsync(),
      queue.lease({ leaseMs: 600_000 }),
    ]);
    const { stdout } = await cli.run(["client", "-p", server.port], "NEXT\n".repeat(3));
    const printed = stdout.match(/(?<=^\+).+/gm);
    const ranks = (found) => found.map((item) => items.indexOf(item)).join("");
    expect(ranks(listed.map(({ item }) => item))).toBe("012345");
    expect(ranks([peeked, next, taken, lease.item, ...printed])).toBe("0012345");
    expect(await lease.ack()).toBe(true);
  });

  test("an item with a line break, from another writer, cannot pass for two replies", async () => {
    const redis = await redisForTest();
    const client = await redis.connect();
    const direct = new RedisQueue(client, "jobs");
    const item = "a\r\n+b";
    await expect(direct.push(item, 2)).rejects.toThrow("no white space");
    await Promise.all([direct.update("x", 2), direct.update("behind", 1)]);
    const [entries, items] = ["entries", "items"].map((part) => `wasm-pqueue:{jobs}:${part}`);
    const { value, score } = await client.zPopMin(entries);
    await client.zAdd(entries, { value: value.replace(/x$/, item), score });
    await client.hSet(items, item, await client.hGet(items, "x"));
    await client.hDel(items, "x");

    const text = await exchange(await cli.serve(redis.flags), "LIST ready\nNEXT\nNEXT\n");
    expect(text.split("\r\n")).toEqual([
      `-Item has white space: ${JSON.stringify(item)} 2`,
      `-Item has a line break: ${JSON.stringify(item)}`,
      "+behind",
      "",
    ]);
  });

  test("shuts down cleanly while Redis is down", async () => {
    const redis = await redisForTest();
    const server = await cli.serve(redis.flags);
    await redis.kill();
    await eventually(() => expect(server.output.stderr).toContain("lost Redis"));
    expect((await server.stop("SIGINT")).code).toBe(0);
  });

  test("overflow and --max-entries get the dialect's own replies", async () => {
    const server = await cli.serve([...(await redisForTest()).flags, "--max-entries", 1]);
    const text = await exchange(server, "UPDATE a 9007199254740991\nUPDATE a 1\nSCORE a\n");
    expect(text).toBe(crlf(["+OK", "-Invalid value for UPDATE", "+9007199254740991"]));
    expect(await exchange(server, "UPDATE b 1\n")).toMatch(/^-.*full.*\r\n$/i);
  });

  test("a wrong password stops the start, and no password is printed", async () => {
    const { port } = await redisForTest({ settings: { requirepass: "right-word" } });
    const flags = (word) => ["--redis", `redis://:${word}@127.0.0.1:${port}`, "--queue", "jobs"];
    const { code, stderr } = await cli.run(["serve", "-p", 0, ...flags("wrong-word")]);
    expect(code).toBe(1);
    expect(stderr).toContain(`cannot use Redis at 127.0.0.1:${port}: WRONGPASS`);
    expect(stderr).not.toContain("wrong-word");
    expect((await cli.serve(flags("right-word"))).output.stdout).not.toContain("right-word");
  });

  test("a busy port, or no Redis at the start, ends the process", async () => {
    const redis = await redisForTest();
    const busy = await cli.run(["serve", "-p", (await startServer()).port, ...redis.flags]);
    expect(busy).toMatchObject({ code: 1, stderr: expect.stringContaining("already in use") });
    await redis.kill();
    const absent = await cli.run(["serve", "-p", 0, ...redis.flags]);
    expect(absent).toMatchObject({ code: 1, stderr: expect.stringContaining("ECONNREFUSED") });
  });
});
