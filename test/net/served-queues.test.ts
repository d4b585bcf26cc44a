// What the server makes of a queue that lacks methods, throws, or holds more than a line or a reply can.

import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { ReplyError } from "../../src/net/index.ts";
import { MemoryStore } from "../../src/net/storage/memory-store.ts";
import {
  crlf,
  eventually,
  exchange,
  openSocket,
  scratchFolder,
  startClient,
  startServer,
} from "./support.ts";

const LONG = 600_000;
const PLAIN = { update() {}, next() {}, peek() {}, score() {}, stats() {} };
const WITH_ATTEMPTS = { ...PLAIN, fail() {}, counts() {}, list() {}, revive() {} };

test("a queue that counts no attempts still gives leases, and is never asked for more", async () => {
  const lease = vi.fn(async () => ({ item: "a", score: 1n, token: "t" }));
  const list = vi.fn(() => ["means something else"]);
  const queue = await startClient(await startServer({ queue: { ...PLAIN, lease, list } }));
  expect(await queue.lease({ leaseMs: 5 })).toMatchObject({ item: "a", attempts: 1 });
  const calls = {
    maxAttempts: () => queue.lease({ leaseMs: 5, maxAttempts: 2 }),
    fail: () => queue.fail("t"),
    counts: () => queue.counts(),
    list: () => queue.list("dead"),
    revive: () => queue.revive("a"),
  };
  for (const [name, call] of Object.entries(calls)) {
    await expect(call()).rejects.toThrow(
      `does not support ${name}: it lacks the methods fail, counts, revive`,
    );
  }
  await expect(queue.pushIfAbsent("a", 1)).rejects.toThrow("has no pushIfAbsent method");
  expect(lease.mock.calls.map(([options]) => "maxAttempts" in options)).toEqual([false]);
  expect(list).not.toHaveBeenCalled();
});

test("a last attempt that arrives after a half-close is delivered, not made dead", async () => {
  const late = { item: "a", score: 5n, token: "t", attempts: 2, release: vi.fn() };
  const lease = vi.fn(async ({ signal }) => signal && once(signal, "abort").then(() => late));
  const peer = await openSocket(await startServer({ queue: { ...WITH_ATTEMPTS, lease } }));
  peer.socket.write("CLAIM 1000 600000 2\n");
  await eventually(() => expect(lease).toHaveBeenCalledTimes(2));
  peer.socket.end();
  expect(await peer.closed).toBe("+a 5 t 2\r\n");
  expect(late.release).not.toHaveBeenCalled();
});

test.each([
  [
    "pqueue",
    ["UPDATE 1 1", "SET 1 1", "NEXT", "CLAIM 1 5", "FAIL t", "REVIVE 1"],
    Array(6).fill("-no room"),
  ],
  ["barbershop", ["UPDATE 1 1", "NEXT"], ["-ERROR UPDATE FAILED", "-ERROR no room"]],
  ["barbershop-classic", ["UPDATE 1 1", "NEXT"], Array(2).fill("SERVER_ERROR no room")],
])(
  "a write that the store cannot make is no bad amount in %s",
  async (dialect, commands, replies) => {
    const server = await startServer({ dialect });
    onTestFinished(() => void vi.restoreAllMocks());
    for (const method of ["update", "push", "next", "lease", "fail", "revive"]) {
      vi.spyOn(MemoryStore.prototype, method).mockImplementation(() => {
        throw new RangeError("no room");
      });
    }
    expect(await exchange(server, crlf(commands))).toBe(crlf(replies));
  },
);

test("a long list arrives whole, with the calls behind it", async () => {
  const queue = await startClient(await startServer());
  const items = Array.from({ length: 30_000 }, (_, index) => `item${index}`);
  await Promise.all(items.map((item) => queue.push(item, 1)));
  const [all, some, next] = await Promise.all([
    queue.list("ready", Infinity),
    queue.list("ready"),
    queue.next(),
  ]);
  expect(all.map(({ item }) => item).join()).toBe(items.join());
  expect([some.length, next]).toEqual([1000, "item0"]);
});

test("a list too long for one reply is refused with a limit that fits", async () => {
  const entry = { item: "x".repeat(2 ** 22), score: 1n, attempts: 0 };
  const list = async (_state, limit) => Array(limit).fill(entry);
  const served = { ...WITH_ATTEMPTS, list, peek: async () => "alive" };
  const queue = await startClient(await startServer({ queue: served }));
  const [error, behind] = await Promise.all([
    queue.list("ready", Infinity).catch((reason) => reason),
    queue.peek(),
  ]);
  expect([error, behind]).toEqual([expect.any(ReplyError), "alive"]);
  const most = Number(/^List too long: ask for at most (\d+) entries$/.exec(error.message)[1]);
  expect((await queue.list("ready", most)).length).toBe(most);
});

test("items from a file that are longer than any command arrive by every call", async () => {
  const items = [..."abcé"].map((letter) => letter.repeat(2 ** 21));
  const file = join(await scratchFolder(), "queue.txt");
  await writeFile(file, [...items, "short"].map((item) => `${item} 1\n`).join(""));
  const queue = await startClient(await startServer({ file }));
  const got = await Promise.all([
    queue.peek(),
    queue.list("ready").then((entries) => entries[3].item),
    queue.next(),
    queue.popAsync().then(([item]) => item),
    queue.lease({ leaseMs: LONG }).then(({ item }) => item),
    queue.next(),
    queue.next(),
  ]);
  expect(got.map((item) => [...items, "short"].indexOf(item))).toEqual([0, 3, 0, 1, 2, 3, 4]);
});

test.each(["a\r\n+b", "a\nb", "a\r", "a 5"])(
  "the item %j splits no reply, and its error shows it",
  async (item) => {
    const entry = { item, score: 7n, token: "t", attempts: 1 };
    const served = {
      ...WITH_ATTEMPTS,
      next: async () => item,
      peek: async () => item,
      popAsync: async () => [item, 7n],
      lease: async () => entry,
      list: async () => [entry],
      score: async () => 3n,
    };
    const server = await startServer({ queue: served });
    const json = JSON.stringify(item);
    expect(
      await exchange(server, "NEXT\nPEEK\nTAKE 0\nLEASE 5 0\nCLAIM 5 0\nLIST dead\nSCORE a\n"),
    ).toBe(
      crlf([
        ...Array(2).fill(item === "a 5" ? "+a 5" : `-Item has a line break: ${json}`),
        ...Array(4).fill(`-Item has white space: ${json} 7`),
        "+3",
      ]),
    );
  },
);

test("a remote queue is asked for one list at a time, since each may be long", async () => {
  let [underWay, most] = [0, 0];
  const list = async (_state, limit) => {
    most = Math.max(most, ++underWay);
    await new Promise((resolve) => setTimeout(resolve, 10));
    underWay--;
    return [{ item: `limit-${limit}`, score: 1n, attempts: 0 }];
  };
  const server = await startServer({ queue: { ...WITH_ATTEMPTS, list } });
  const limits = [1, 2, 3, 4, 5];
  const replies = await Promise.all(
    limits.map((limit) => exchange(server, `LIST dead ${limit}\n`)),
  );
  expect(replies).toEqual(limits.map((limit) => crlf(["+1", `+limit-${limit} 1 0`])));
  expect(most).toBe(1);
});
