import { once } from "node:events";
import { expect, test, vi } from "vitest";
import { ConnectionError } from "../../src/net/index.ts";
import { startProxy } from "../support/proxy.ts";
import { crlf, eventually, exchange, openSocket, startClient, startServer } from "./support.ts";

const INVALID = "-Invalid command or arguments";
const badTime = (name, least) =>
  `-Invalid ${name}: it must be an integer from ${least} to 1000000000000000`;
const badCount = (name, least) =>
  `-Invalid ${name}: it must be an integer from ${least} to 9007199254740991`;

/** A socket whose command waits: the reply to the one before it has come. */
async function waitingSocket(server, command) {
  const peer = await openSocket(server);
  peer.socket.write(`PEEK\n${command}\n`);
  await eventually(() => expect(peer.text).toBe("+-1\r\n"));
  return peer;
}

test("each command has its reply", async () => {
  const talk = [
    ["set a 5", "+OK"],
    ["SET b -9223372036854775808 0", "+OK"],
    ["SET c 9 600000", "+OK"],
    ["SET c 9223372036854775808", "-Invalid value for SET"],
    ["SET c 1 -1", badTime("delayMs", 0)],
    ["SET c", INVALID],
    ["SET c 1 2 3", INVALID],
    ["TAKE", INVALID],
    ["TAKE 1.5", badTime("waitMs", 0)],
    ["LEASE 0 0", badTime("leaseMs", 1)],
    ["TAKE 1000", "+a 5"],
    ["TAKE 0", "+b -9223372036854775808"],
    ["LEASE 1000 0", "+-1"],
    ["REMOVE c", "+1"],
    ["REMOVE c", "+0"],
    ["ACK x", "+0"],
    ["RELEASE x 5", "+0"],
    ["EXTEND x 5", "+0"],
    ["EXTEND x", INVALID],
    ["AUTH anything", "+OK"],
    ["LEASE 1000 0 3", INVALID],
    ["CLAIM 1000 0", "+-1"],
    ["claim 1000 0 3", "+-1"],
    ["CLAIM 1000", INVALID],
    ["CLAIM 1000 0 0", badCount("maxAttempts", 1)],
    ["FAIL x", "+0"],
    ["SET d 4", "+OK"],
    ["SET -1 3", "+OK"],
    ["COUNTS", "+ready:2 delayed:0 leased:0 dead:0"],
    ["COUNTS ready", INVALID],
    ["LIST ready", "+2\r\n+d 4 0\r\n+-1 3 0"],
    ["list READY 1", "+1\r\n+d 4 0"],
    ["LIST dead", "+0"],
    ["LIST", INVALID],
    ["LIST gone", "-Invalid state: it must be ready, delayed, leased or dead"],
    ["LIST dead -1", badCount("limit", 0)],
    ["REVIVE d", "+0"],
    ["SETNX d 9", "+0"],
    ["setnx e 9 600000", "+1"],
    ["SETNX f 9223372036854775808", "-Invalid value for SET"],
    ["SETNX f", INVALID],
  ];
  const replies = await exchange(await startServer(), crlf(talk.map(([line]) => line)));
  expect(replies).toBe(crlf(talk.map(([, reply]) => reply)));
});

test("the other dialects have none of them", async () => {
  const server = await startServer({ dialect: "barbershop" });
  expect(await exchange(server, "SET 1 1\nTAKE 0\nAUTH a\nCLAIM 1 0\nCOUNTS\n")).toBe(
    "-ERROR\r\n".repeat(5),
  );
});

test("commands behind one that waits run after it", async () => {
  const server = await startServer();
  const peer = await waitingSocket(server, "LEASE 600000 600000\nSET b 2\nNEXT");
  await exchange(server, "SET a 1\n");
  await eventually(() => expect(peer.text).toMatch(/^\+-1\r\n\+a 1 \S{36}\r\n\+OK\r\n\+b\r\n$/));
});

test.each(["end", "destroy", "resetAndDestroy"])(
  "a waiter takes nothing after %s()",
  async (how) => {
    const log = [];
    const server = await startServer({ onDebug: (line) => log.push(line) });
    const peer = await waitingSocket(server, "TAKE 600000\nTAKE 600000");
    peer.socket[how]();
    await eventually(() => expect(log.join()).toContain("closed"));
    expect(await exchange(server, "SET a 1\nNEXT\n")).toBe("+OK\r\n+a\r\n");
    if (how === "end") expect(await peer.closed).toBe("+-1\r\n".repeat(3));
  },
);

test("a flood behind a wait ends the wait, and is then served", async () => {
  const peer = await waitingSocket(await startServer(), "TAKE 600000");
  peer.socket.write("PEEK\n".repeat(100_000));
  await eventually(() => expect(peer.text.length).toBe(5 * 100_002));
});

test("input behind waits is not taken in faster than they end", async () => {
  const { socket } = await waitingSocket(await startServer(), "TAKE 600000");
  const chunk = "LEASE 1000 60000\n".repeat(4096);
  let written = 0;
  const writeOn = (error?) => {
    written += chunk.length;
    if (!error) socket.write(chunk, writeOn);
  };
  writeOn();
  // The system's own buffers take some megabytes first.
  let before = 0;
  let replies = 0;
  await new Promise((resolve) => {
    socket.on("data", (text) => {
      replies += text.split("\n").length - 1;
      if (replies < 300) before = written;
      if (replies >= 500) resolve(undefined);
    });
  });
  expect(written - before).toBeLessThan(1_000_000);
});

test("a server that closes answers its waiters", async () => {
  const server = await startServer();
  const peer = await waitingSocket(server, "TAKE 600000");
  const waiting = (await startClient(server)).popAsync().catch((error) => error);
  await server.close();
  expect(await peer.closed).toBe("+-1\r\n+-1\r\n");
  expect(await waiting).toBeInstanceOf(ConnectionError);
});

test("a wait may be longer than the client's time-out", async () => {
  const queue = await startClient(await startServer(), { timeoutMs: 500 });
  await queue.push("a", 1, { delayMs: 900 });
  expect(await queue.popAsync()).toEqual(["a", 1n]);
});

test("a user's own RemoteQueue serves the commands that it has", async () => {
  const queue = { update() {}, next: async () => "own", peek() {}, score() {}, stats() {} };
  expect(await exchange(await startServer({ queue }), "NEXT\nTAKE 5\nUPDATE a 1\n")).toBe(
    crlf(["+own", "-This server's queue has no popAsync method", "+OK"]),
  );
});

test.each(["TAKE 600000", "LEASE 5 600000"])(
  "an entry that a remote queue gives after the sender of %s has gone is released",
  async (command) => {
    const late = { item: "a", score: 5n, ack: vi.fn(), release: vi.fn() };
    const lease = async ({ signal }) => signal && once(signal, "abort").then(() => late);
    const queue = {
      update() {},
      next() {},
      peek() {},
      score() {},
      stats() {},
      popAsync() {},
      lease,
    };
    (await waitingSocket(await startServer({ queue }), command)).socket.destroy();
    await eventually(() => expect(late.release).toHaveBeenCalled());
    expect(late.ack).not.toHaveBeenCalled();
  },
);

test("nor does a command behind the wait take anything for a client that has gone", async () => {
  const peer = await waitingSocket(await startServer(), "TAKE 600000\nSET a 1\nTAKE 5\nPEEK");
  peer.socket.end();
  expect(await peer.closed).toBe(crlf(["+-1", "+-1", "+OK", "+-1", "+a"]));
});

test("a client that may not reconnect stops waiting when its connection is lost", async () => {
  const proxy = await startProxy(await startServer());
  const queue = await startClient(proxy);
  const waiting = Promise.allSettled([queue.popAsync(), queue.popAsync()]);
  await queue.peek();
  proxy.loseNextReply = /PEEK/;
  await expect(queue.peek()).rejects.toThrow(ConnectionError);
  expect((await waiting).map(({ reason }) => reason.name)).toEqual([
    "ConnectionError",
    "ConnectionError",
  ]);
});

test("a client that reconnects logs in again, keeps its order, and never resends", async () => {
  const proxy = await startProxy(await startServer({ password: "sesame" }));
  const queue = await startClient(proxy, { password: "sesame", reconnect: true });
  proxy.loseNextReply = true;
  await expect(queue.update("a", 1)).rejects.toThrow("may or may not have run");
  const calls = [queue.update("a", 10), queue.score("a"), queue.next()];
  expect(await Promise.all(calls)).toEqual([undefined, 11n, "a"]);
  await queue.close();
  await expect(queue.next()).rejects.toThrow("is closed");
});
