// More clients than the server has memory or file descriptors for.

import { readFile, writeFile } from "node:fs/promises";
import { describe, expect, test } from "vitest";
import { newFile } from "../net/crash-copy.ts";
import { eventually, openSocket, startClient } from "../net/support.ts";
import { useCli } from "./support.ts";

const cli = useCli();
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, at) => make(at)));

describe("with a small heap", () => {
  const BUSY = "Too many long lists";

  async function serveLongItems(count, heapMegabytes) {
    const file = await newFile();
    const lines = Array.from({ length: count }, (_, at) => `${at}${"€".repeat(1000)} 1\n`);
    await writeFile(file, lines.join(""));
    const server = await cli.serve(["-f", file], [`--max-old-space-size=${heapMegabytes}`]);
    const queue = await startClient(server);
    const { message } = await queue.list("ready", Infinity).catch((error) => error);
    return { server, queue, longest: Number(/at most (\d+)/.exec(message)[1]) };
  }

  /** The stopped server finds all the requests in one turn, so every reply waits for the journal. */
  async function sendAtOnce(server, peers, request) {
    server.child.kill("SIGSTOP");
    await Promise.all(
      peers.map(({ socket }) => new Promise((resolve) => socket.end(request, resolve))),
    );
    server.child.kill("SIGCONT");
    return Promise.all(peers.map(({ closed }) => closed));
  }

  test.skipIf(process.platform === "win32")("each long list is answered or refused", async () => {
    const { server, queue, longest } = await serveLongItems(30_000, 128);
    const peers = await times(40, () => openSocket(server));
    await (await startClient(server)).peek();
    const replies = await sendAtOnce(server, peers, `UPDATE a -1\nLIST ready ${longest}\n`);
    const answered = replies.filter((text) => !text.startsWith(`+OK\r\n-${BUSY}`));
    expect(answered.length).toBeGreaterThan(0);
    for (const text of answered) expect(text.split("\r\n").length).toBe(longest + 3);
    expect(await queue.score("a")).toBe(-40n);
    expect(await queue.list("ready", longest)).toHaveLength(longest);
  });

  test.skipIf(process.platform === "win32")("many short lists are all answered", async () => {
    const { server } = await serveLongItems(14_000, 64);
    const peers = await times(500, () => openSocket(server));
    await (await startClient(server)).peek();
    const replies = await sendAtOnce(server, peers, "UPDATE a -1\nLIST ready 60\n");
    expect(replies.map((text) => text.split("\r\n").length)).toEqual(Array(500).fill(63));
  });

  test("clients that do not read hold up long lists only, and only until they go", async () => {
    const { server, queue, longest } = await serveLongItems(30_000, 128);
    const peers = await times(10, () => openSocket(server));
    for (const { socket } of peers) socket.pause().write(`LIST ready ${longest}\n`.repeat(5));
    await eventually(() => expect(queue.list("ready", longest)).rejects.toThrow(BUSY));
    expect(await queue.list("ready", 10)).toHaveLength(10);
    for (const { socket } of peers) socket.destroy();
    await eventually(async () => expect(await queue.list("ready", longest)).toHaveLength(longest));
  });
});

test.skipIf(process.platform !== "linux")(
  "near the limit on open files, connections are refused and writes go on",
  async () => {
    const file = await newFile();
    const withFewFiles = ["sh", "-c", 'ulimit -n 1024 && exec "$@"', "sh"];
    const server = await cli.serve(["-f", file], [], {}, withFewFiles);
    const queue = await startClient(server);
    const idle = [];
    while (idle.length < 1020) idle.push(await openSocket(server, { allowHalfOpen: true }));
    await eventually(() => expect(idle.at(-1).socket.readableEnded).toBe(true));
    await queue.push("a", 1);
    server.child.kill("SIGHUP");
    await eventually(async () => expect(await readFile(file, "utf8")).toBe("a 1\n"));
    await queue.push("b", 2);
    const firstRefused = idle.findIndex(({ text }) => text !== "");
    expect(firstRefused).toBeGreaterThan(900);
    expect(idle[firstRefused].text).toMatch(/^-Too many connections: the limit is 9\d\d\r\n$/);
    const { code, stderr } = await server.stop("SIGTERM");
    expect([code, stderr]).toEqual([0, expect.stringContaining("ulimit -n")]);
    expect(await readFile(file, "utf8")).toBe("b 2\na 1\n");
  },
);
