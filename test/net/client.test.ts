import { expect, test } from "vitest";
import { VERSION } from "../../src/api/version.ts";
import { ConnectionError, connect, ReplyError } from "../../src/net/index.ts";
import { eventually, startClient, startMock, startServer } from "./support.ts";

test("pipelined calls each get their own answer", async () => {
  const queue = await startClient(await startServer());
  expect(
    await Promise.all([
      queue.update("INFO", 1n << 62n),
      queue.update("é😀", -5),
      queue.stats(),
      queue.score("INFO"),
      queue.next(),
      queue.peek(),
      queue.score("INFO"),
    ]),
  ).toEqual([
    undefined,
    undefined,
    { uptime: expect.any(Number), version: VERSION, updates: 2, items: 2, pools: 2 },
    1n << 62n,
    "INFO",
    "é😀",
    undefined,
  ]);
});

test("calls are sent without waiting, and replies may come a byte at a time", async () => {
  const mock = await startMock(async (socket, { received }) => {
    if (received !== "NEXT\r\nSCORE a\r\n") return;
    for (const byte of Buffer.from("+é\r\n+-12\r\n")) {
      socket.write(Uint8Array.of(byte));
      await new Promise(setImmediate);
    }
  });
  const queue = await startClient(mock);
  expect(await Promise.all([queue.next(), queue.score("a")])).toEqual(["é", -12n]);
});

test("an item can never smuggle in a second command", async () => {
  const mock = await startMock((socket) => socket.write("+-1\r\n"));
  const queue = await startClient(mock);
  const items = ["a 1\r\nNEXT", "a\n", "a\rb", "a\tb", "a\u0085b", "a\u2028b", "", "-1", "\ud800"];
  for (const item of [...items, 5, ["a"], { toString: () => "a\nNEXT" }]) {
    await expect(queue.update(item, 1)).rejects.toThrow(/^item must/);
    await expect(queue.score(item)).rejects.toThrow(/^item must/);
  }
  for (const amount of ["1\nNEXT", 1.5, Number.NaN, 2 ** 53, 1n << 63n, undefined]) {
    await expect(queue.update("a", amount)).rejects.toThrow(/^amount must/);
  }
  await queue.peek();
  expect(mock.received).toBe("PEEK\r\n");
});

test("an error reply rejects its own call only", async () => {
  const queue = await startClient(await startServer({ maxEntries: 1, maxLineLength: 64 }));
  await queue.update("a", (1n << 63n) - 1n);
  await expect(queue.update("a", 1)).rejects.toThrow(RangeError);
  await expect(queue.update("b", 1)).rejects.toThrow(ReplyError);
  await expect(queue.score("b".repeat(64))).rejects.toThrow("Line too long");
  expect(await queue.next()).toBe("a");
});

test("a lost connection rejects what is pending, and nothing is sent again", async () => {
  const mock = await startMock((socket) => socket.end("+OK\r\n+half"));
  const queue = await startClient(mock);
  const results = await Promise.allSettled([
    queue.update("a", 1),
    queue.next(),
    queue.update("b", 1),
  ]);
  expect(results.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "rejected"]);
  expect(results[2].reason).toBeInstanceOf(ConnectionError);
  expect(results[2].reason.message).toContain("may or may not have run");
  await expect(queue.update("c", 1)).rejects.toThrow(ConnectionError);
  expect(mock.received).toBe("UPDATE a 1\r\nNEXT\r\nUPDATE b 1\r\n");
  expect(mock.sockets).toHaveLength(1);
});

test("a time-out ends the connection, so a late reply reaches no other call", async () => {
  const mock = await startMock(() => {});
  const queue = await startClient(mock, { timeoutMs: 300 });
  await expect(queue.next()).rejects.toThrow("timed out after 300 ms");
  await expect(queue.peek()).rejects.toThrow(ConnectionError);
  await eventually(() => expect(mock.sockets[0].destroyed).toBe(true));
});

test("a reply that arrived while this process was busy is not a time-out", async () => {
  const mock = await startMock((socket) => {
    socket.write("+a\r\n");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
  });
  expect(await (await startClient(mock, { timeoutMs: 300 })).next()).toBe("a");
});

test("close waits for the calls already made, and refuses later ones", async () => {
  const queue = await startClient(await startServer());
  const calls = Promise.all([queue.update("a", 1), queue.next()]);
  const closed = queue.close();
  await expect(queue.peek()).rejects.toThrow("is closed");
  await closed;
  expect(await calls).toEqual([undefined, "a"]);
});

test("another dialect is an error, not a wrong answer", async () => {
  const queue = await startClient(await startServer({ dialect: "barbershop-classic" }));
  await expect(queue.next()).rejects.toThrow('unexpectedly sent "-1"');
});

test("a server's connection limit shows in the error", async () => {
  const server = await startServer({ maxConnections: 1 });
  await (await startClient(server)).peek();
  await expect((await startClient(server)).peek()).rejects.toThrow("Too many connections");
});

test("a failure to connect names the address, and bad options are refused", async () => {
  const { port, close } = await startServer();
  await expect(connect({ port, timeout: 5 })).rejects.toThrow('Unknown option "timeout"');
  await expect(connect({ port, timeoutMs: 0 })).rejects.toThrow("timeoutMs must be an integer");
  await close();
  await expect(connect({ port })).rejects.toThrow(`cannot connect to 127.0.0.1:${port}`);
});
