import { once } from "node:events";
import { mkdtemp, realpath, rm } from "node:fs/promises";
import { createConnection, createServer as createTcpServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { connect, createServer } from "../../src/net/index.ts";

const HOST = "127.0.0.1";

/** Retries an assertion until it holds. The deadline is generous, since it only ends a failure. */
export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

/** The lines, each ended in CRLF. */
export const crlf = (lines) => lines.map((line) => `${line}\r\n`).join("");

/** A server on a free loopback port, closed when the test ends. */
export async function startServer(options = {}) {
  const server = await createServer({ port: 0, ...options });
  onTestFinished(() => server.close().catch(() => {}));
  return server;
}

/** A typed client, closed when the test ends. */
export async function startClient({ port }, options = {}) {
  const queue = await connect({ port, ...options });
  onTestFinished(() => queue.close());
  return queue;
}

/** A raw socket. `text` is all that it has received, and `closed` gives that at the end. */
export async function openSocket({ port }, options = {}) {
  const socket = createConnection({ host: HOST, port, noDelay: true, ...options });
  onTestFinished(() => void socket.destroy());
  const peer = { socket, text: "" };
  socket.setEncoding("utf8").on("error", () => {});
  socket.on("data", (text) => {
    peer.text += text;
  });
  peer.closed = new Promise((resolve) => socket.on("close", () => resolve(peer.text)));
  await once(socket, "connect");
  return peer;
}

/** Sends the bytes, half-closes, and gives all that comes back. */
export async function exchange(server, bytes) {
  const { socket, closed } = await openSocket(server);
  socket.end(bytes);
  return closed;
}

/** A scripted server on a free loopback port. `received` is all that clients have sent it. */
export async function startMock(onData) {
  const mock = { received: "", sockets: [] };
  const listener = createTcpServer({ noDelay: true }, (socket) => {
    mock.sockets.push(socket);
    socket.on("error", () => {});
    socket.on("data", (chunk) => {
      mock.received += chunk;
      onData(socket, mock);
    });
  });
  await once(listener.listen(0, HOST), "listening");
  mock.port = listener.address().port;
  mock.close = () => {
    for (const socket of mock.sockets) socket.destroy();
    return new Promise((resolve) => listener.close(() => resolve()));
  };
  onTestFinished(mock.close);
  return mock;
}

/** An empty folder, removed when the test ends. */
export async function scratchFolder() {
  const folder = await realpath(await mkdtemp(join(tmpdir(), "wasm-pqueue-net-")));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}
