// The client while its process is busy, and after its connection has ended.

import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { ConnectionError, connect } from "../../src/net/index.ts";
import { eventually, startClient, startMock, startServer } from "./support.ts";

const LONG = 600_000;
const spin = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** Whether a timer fires while the call is made over and over. */
async function letsTimersRun(call) {
  let hasFired = false;
  setTimeout(() => {
    hasFired = true;
  }, 1);
  for (let calls = 0; !hasFired && calls < 20_000; calls++) await call().catch(() => {});
  return hasFired;
}

test.each(["closed", "lost"])("retries on a %s connection let timers run", async (state) => {
  const server = await startServer();
  const queue = await startClient(server);
  await (state === "closed" ? queue : server).close();
  await expect(queue.peek()).rejects.toThrow(ConnectionError);
  const calls = [
    () => queue.next(),
    () => queue.update("a", 1),
    () => queue.popAsync(),
    () => queue.lease({ leaseMs: LONG }),
    () => queue.ack("token"),
    () => queue.counts(),
  ];
  for (const call of calls) expect(await letsTimersRun(call), `${call}`).toBe(true);
});

test("so do retries of a call that is refused before it is sent", async () => {
  const server = await startServer();
  const queue = await startClient(server);
  const calls = [
    () => queue.update("", 1),
    () => queue.score(""),
    () => queue.push("a", 0.5),
    () => queue.lease({ leaseMs: LONG, signal: AbortSignal.abort() }),
    () => connect({ port: 0 }),
    () => connect({ port: server.port, tls: { minVersion: "none" } }),
  ];
  for (const call of calls) expect(await letsTimersRun(call), `${call}`).toBe(true);
});

test.each([0, 1, 2, 3])(
  "a caller that is busy %i turns after a call gets its reply",
  async (turns) => {
    const server = await startServer({ password: "sesame" });
    async function whileBusy(call) {
      await new Promise(process.nextTick);
      for (let turn = 0; turn < turns; turn++) await nextTurn();
      spin(450);
      return call;
    }
    const queue = await whileBusy(startClient(server, { timeoutMs: 400, password: "sesame" }));
    await queue.push("a", 1);
    expect(await whileBusy(queue.next())).toBe("a");
  },
);

test("a reply that keeps coming is no time-out", async () => {
  const mock = await startMock((socket) => {
    let left = 12;
    socket.write(`+${left}\r\n`);
    const timer = setInterval(() => {
      socket.write("+a 1 0\r\n");
      if (--left === 0) clearInterval(timer);
    }, 50);
  });
  expect(await (await startClient(mock, { timeoutMs: 400 })).list("dead")).toHaveLength(12);
});

test("a closed client settles its leases in order, and keeps no connection for that", async () => {
  const log = [];
  const server = await startServer({ password: "sesame", onDebug: (line) => log.push(line) });
  const count = (event) => log.filter((line) => line.endsWith(event)).length;
  const queue = await startClient(server, { password: "sesame" });
  await Promise.all([queue.push("a", 2), queue.push("b", 1)]);
  const [a, b] = [await queue.lease({ leaseMs: LONG }), await queue.lease({ leaseMs: LONG })];
  const calls = [a.extend(LONG), queue.close(), a.ack(), a.release()];
  expect(await Promise.all(calls)).toEqual([true, undefined, true, false]);
  await eventually(() => expect([count("connected"), count("closed")]).toEqual([2, 2]));
  await server.close();
  await expect(b.ack()).rejects.toThrow("cannot connect");
});

test("a lease and its acknowledgement are one command each", async () => {
  const mock = await startMock((socket, { received }) =>
    socket.write(received.includes("ACK") ? "+1\r\n" : "+a 1 t 4\r\n"),
  );
  const lease = await (await startClient(mock)).lease({ leaseMs: 5 });
  expect([lease.attempts, await lease.ack()]).toEqual([4, true]);
  expect(mock.received).toBe("CLAIM 5 0\r\nACK t\r\n");
});
