// The one load generator. While the clock runs it only writes prepared bytes and counts line
// endings, so that it costs both servers as little, and as nearly the same, as it can.
import { once } from "node:events";
import { createConnection } from "node:net";
import { HOST } from "./targets.ts";

const LF = 10;
const SILENCE_MS = 10_000;

/** Each connection sends `depth` commands, waits for all their replies, and repeats. */
export interface Shape {
  connections: number;
  depth: number;
}

/** What one run of the generator saw. */
export interface LoadResult {
  commandsPerSecond: number;
  /** The time from sending each batch to its last reply, in milliseconds. */
  latencies: number[];
  /** For each connection, its replies in order, each as its lines. */
  replies: string[][][];
}

/** Deals the commands out to the connections in batches, sends them, and times it. */
export async function runLoad(
  port: number,
  commands: string[],
  replyLines: number,
  { connections, depth }: Shape,
): Promise<LoadResult> {
  const shares = Array.from({ length: connections }, (): Batch[] => []);
  for (const [index, group] of inGroups(commands, depth).entries()) {
    const batch = { bytes: Buffer.from(group.join("")), lines: group.length * replyLines };
    shares[index % connections].push(batch);
  }
  const latencies: number[] = [];
  const senders = await Promise.all(shares.map((share) => openSender(port, share, latencies)));

  const start = performance.now();
  const received = await Promise.all(senders.map((send) => send()));
  const seconds = (performance.now() - start) / 1000;

  const replies = received.map((bytes) =>
    inGroups(bytes.toString().split("\r\n").slice(0, -1), replyLines),
  );
  return { commandsPerSecond: commands.length / seconds, latencies, replies };
}

interface Batch {
  bytes: Buffer;
  lines: number;
}

/** Connects, and gives a function that sends the batches and resolves with all that came back. */
async function openSender(
  port: number,
  batches: Batch[],
  latencies: number[],
): Promise<() => Promise<Buffer>> {
  const readBuffer = Buffer.alloc(64 * 1024);
  // No line of these replies is near this long.
  const received = Buffer.alloc(batches.reduce((sum, { lines }) => sum + lines * 32, 0));
  let length = 0;
  let sent = 0;
  let linesDue = 0;
  let sentAt = 0;

  const sendNext = (): void => {
    if (sent === batches.length) return void socket.destroy();
    const { bytes, lines } = batches[sent++];
    linesDue = lines;
    sentAt = performance.now();
    socket.write(bytes);
  };
  const callback = (count: number): boolean => {
    for (let at = 0; at < count; at++) {
      received[length++] = readBuffer[at];
      if (readBuffer[at] === LF) linesDue--;
    }
    if (linesDue === 0) {
      latencies.push(performance.now() - sentAt);
      sendNext();
    }
    return true;
  };
  const socket = createConnection({
    host: HOST,
    port,
    noDelay: true,
    onread: { buffer: readBuffer, callback },
  });
  await once(socket, "connect");

  return async () => {
    const watchdog = setInterval(() => {
      if (performance.now() - sentAt > SILENCE_MS) socket.destroy(new Error("a reply never came"));
    }, SILENCE_MS);
    sendNext();
    await once(socket, "close").finally(() => clearInterval(watchdog));
    if (linesDue !== 0) throw new Error("the server closed the connection");
    return received.subarray(0, length);
  };
}

function inGroups<T>(values: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(values.length / size) }, (_, index) =>
    values.slice(index * size, (index + 1) * size),
  );
}
