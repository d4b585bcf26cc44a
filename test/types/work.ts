// A handler's job has the types of its queue, and classes written before pushIfAbsent still fit.

import { AsyncQueue, type Job, work } from "../../src/async/index.ts";
import { connect, createServer, type RemoteJobQueue } from "../../src/net/index.ts";
import type { RedisQueue } from "../../src/redis/index.ts";

declare const redis: RedisQueue;
declare const withoutPushIfAbsent: Omit<RedisQueue, "pushIfAbsent">;

const local = new AsyncQueue<{ id: number }>();
await work(local, ({ item, score }) => item.id.toFixed(score), {
  onError: (_error, job) => job?.item.id,
});
const handler = ({ item, score }: Job<string, bigint>): string => item.repeat(Number(score + 1n));
for (const queue of [redis, await connect()]) {
  await work(queue, handler, { concurrency: 2, signal: undefined });
  await work(queue, ({ item, signal }) => signal.aborted && item.length);
  (await queue.pushIfAbsent("a", 1, { delayMs: 5 })) satisfies boolean;
}
local.pushIfAbsent({ id: 1 }, 1) satisfies boolean;
// @ts-expect-error: its items are not strings
await work(local, handler);
// @ts-expect-error: it has to be awaited
await work(connect(), handler);

const older: RemoteJobQueue = withoutPushIfAbsent;
await createServer({ queue: older });
await work(older, handler);
