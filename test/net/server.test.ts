import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { createServer } from "../../src/net/index.ts";
import { crlf, eventually, exchange, openSocket, startClient, startServer } from "./support.ts";

describe("starting", () => {
  test("listens on loopback by default", async () => {
    expect((await startServer()).host).toBe("127.0.0.1");
  });

  test("names a busy port", async () => {
    const { port } = await startServer();
    await expect(createServer({ port })).rejects.toThrow(
      `cannot listen on 127.0.0.1:${port}: the port is already in use`,
    );
  });

  const queue = { update() {}, next() {}, peek() {}, score() {}, stats() {} };
  test.each([
    [{ prot: 1 }, 'Unknown option "prot"'],
    [{ port: "80" }, 'port must be an integer from 0 to 65535, got "80"'],
    [{ port: null }, "port must be an integer"],
    [{ host: "" }, "host must be a non-empty string"],
    [{ dialect: "toString" }, "dialect must be one of pqueue, barbershop, barbershop-classic"],
    [{ maxEntries: 2 ** 24 + 1 }, "maxEntries must be an integer from 1 to 16777216"],
    [{ maxConnections: 0 }, "maxConnections must be"],
    [{ maxLineLength: 20.5 }, "maxLineLength must be"],
    [{ syncSeconds: 5 }, "syncSeconds needs file"],
    [{ onError: true }, "onError must be a function"],
    [{ queue: {} }, "queue must be a RemoteQueue"],
    [{ queue, file: "x" }, "cannot be used with queue"],
  ])("refuses %j", async (options, message) => {
    await expect(startServer(options)).rejects.toThrow(message);
  });
});

describe("limits", () => {
  test("a long line is refused before it ends, and no part of it runs", async () => {
    const peer = await openSocket(await startServer({ maxLineLength: 16 }));
    peer.socket.write("UPDATE 1234567 1\r\nUPDATE 12345678 1");
    const start = crlf(["+OK", "-Line too long: the limit is 16 bytes"]);
    await eventually(() => expect(peer.text).toBe(start));
    peer.socket.end(`${" ".repeat(200_000)}NEXT\nNEXT\nNEXT\n`);
    expect(await peer.closed).toBe(start + crlf(["+1234567", "+-1"]));
  });

  test.each([
    ["pqueue", "+OK", "-Queue is full: the entry limit is 1", "+1"],
    ["barbershop", "+OK", "-ERROR UPDATE FAILED", "+1"],
    ["barbershop-classic", "OK", "SERVER_ERROR Queue is full: the entry limit is 1", "1"],
  ])("a full %s queue refuses only new items", async (dialect, ok, full, popped) => {
    const server = await startServer({ dialect, maxEntries: 1 });
    const text = await exchange(server, "UPDATE 1 1\nUPDATE 2 1\nUPDATE 1 1\nNEXT\nUPDATE 2 1\n");
    expect(text).toBe(crlf([ok, full, ok, popped, ok]));
  });

  test("a client past the limit is told, runs nothing, and gets in later", async () => {
    const server = await startServer({ maxConnections: 1 });
    const first = await startClient(server);
    await first.update("a", 1);
    expect(await exchange(server, "NEXT\n")).toBe("-Too many connections: the limit is 1\r\n");
    await first.close();
    await eventually(async () => expect(await exchange(server, "PEEK\n")).toBe("+a\r\n"));
  });

  test("invalid UTF-8 is refused, not merged into one item", async () => {
    const bytes = Buffer.from("UPDATE a\xff 1\nUPDATE a\xfe 1\nSCORE a\xc3\nNEXT\n", "latin1");
    const refusal = "-Invalid item: it must be UTF-8 with no white space";
    expect(await exchange(await startServer(), bytes)).toBe(
      crlf([refusal, refusal, refusal, "+-1"]),
    );
  });

  test("a command cut off by the end of input does not run", async () => {
    const server = await startServer();
    expect(await exchange(server, "UPDATE a 1\nUPDATE a 10")).toBe(
      crlf(["+OK", "-The last line has no line ending"]),
    );
    expect(await exchange(server, "SCORE a\n")).toBe("+1\r\n");
  });
});

describe.each([
  ["its own queue", () => startServer()],
  ["a remote queue", async () => startServer({ queue: await startClient(await startServer()) })],
])("serving %s", (_, start) => {
  test("a client that does not read is held back, and others are served", async () => {
    const server = await start();
    const other = await startClient(server);
    const item = "x".repeat(4000);
    await other.update(item, 1n << 40n);
    // 80 MB of replies, far more than the kernel buffers.
    const rounds = 20_000;
    const { socket, closed } = await openSocket(server);
    socket.removeAllListeners("data").pause().end("PEEK\nUPDATE served 1\n".repeat(rounds));

    let served = 0n;
    await eventually(async () => {
      const before = await other.score("served");
      await sleep(200);
      served = await other.score("served");
      expect(served).toBeGreaterThan(0n);
      expect(served).toBe(before);
    });
    expect(served).toBeLessThan(rounds / 2);

    let received = 0;
    socket.on("data", (text) => {
      received += text.length;
    });
    socket.resume();
    await closed;
    expect(received).toBe(rounds * `+${item}\r\n+OK\r\n`.length);
    expect(await other.score("served")).toBe(BigInt(rounds));
  });

  test("a flood takes turns with other clients", async () => {
    const server = await start();
    const other = await startClient(server);
    const flood = await openSocket(server);
    flood.socket.end("UPDATE a 1\n".repeat(50_000));
    await once(flood.socket, "data");
    expect(await other.score("a")).toBeLessThan(25_000n);
    expect(await flood.closed).toBe("+OK\r\n".repeat(50_000));
  });

  test("a client that resets in mid-pipeline disturbs nobody", async () => {
    const server = await start();
    const other = await startClient(server);
    await other.update("kept", 1);
    const { socket } = await openSocket(server);
    socket.write("INFO\n".repeat(50_000));
    await once(socket, "data");
    socket.resetAndDestroy();
    expect(await other.next()).toBe("kept");
  });

  test("200 clients lose no item and get none twice", async () => {
    const server = await start();
    const clients = await Promise.all(Array.from({ length: 200 }, () => startClient(server)));
    const pushed = [];
    const popped = [];
    await Promise.all(
      clients.map(async (client, id) => {
        for (let index = 0; index < 20; index++) {
          pushed.push(`${id}/${index}`);
          await client.update(`${id}/${index}`, (id * index) % 7);
          if (index % 2) popped.push(await client.next());
        }
        for (let item = await client.next(); item; item = await client.next()) popped.push(item);
      }),
    );
    expect(popped.filter(Boolean).sort()).toEqual(pushed.sort());
  });
});

describe("closing", () => {
  test("every command that ran is answered, and no other runs", async () => {
    const backing = await startClient(await startServer());
    const server = await startServer({ queue: backing });
    const { socket, closed } = await openSocket(server);
    socket.write("UPDATE a 1\n".repeat(100_000));
    await once(socket, "data");
    await server.close();
    const ran = Number(await backing.score("a"));
    expect(ran).toBeLessThan(100_000);
    expect(await closed).toBe("+OK\r\n".repeat(ran));
  });

  test("a client that never hangs up cannot keep the server open", async () => {
    const server = await startServer();
    const { socket } = await openSocket(server, { allowHalfOpen: true });
    socket.write("PEEK\n");
    await once(socket, "data");
    await Promise.all([server.close(), server.close()]);
    expect(socket.readableEnded).toBe(true);
  });
});

test("a remote queue's failure is one error line", async () => {
  const fail = () => Promise.reject(new Error("first\r\n+second"));
  const queue = { update: fail, next: fail, peek: fail, score: fail, stats: fail };
  expect(await exchange(await startServer({ queue }), "NEXT\n")).toBe("-first +second\r\n");
});

test("debug lines name the client from connecting to closing", async () => {
  const lines = [];
  await exchange(await startServer({ onDebug: (line) => lines.push(line) }), "NEXT\n");
  await eventually(() => expect(lines).toHaveLength(3));
  expect(lines.join("|")).toMatch(/^(127\.0\.0\.1:\d+) connected\|\1 "NEXT"\|\1 closed$/);
});
