// Closes queues at each stage of a wait, with a lease in hand. It must then end by itself.

import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { createClient } from "redis";
import { RedisQueue } from "../../src/redis/index.ts";

const [name, url] = process.argv.slice(2);
const client = name === "redis" ? await createClient({ url }).connect() : new Redis(url);
const countConnections = async () =>
  Number(/connected_clients:(\d+)/.exec(await client.info("clients"))[1]);
const others = (await countConnections()) - 1;

// The stages are counted from the making of the wait's own connection.
let onDuplicate;
const duplicate = client.duplicate.bind(client);
client.duplicate = (...args) => {
  onDuplicate();
  return duplicate(...args);
};

let acknowledged = 0;
for (let turns = 0; turns < 30; turns++) {
  const queue = new RedisQueue(client, "jobs");
  await queue.push("a", 1);
  const lease = await queue.lease({ leaseMs: 600_000 });
  const waiting = queue.popAsync();
  await new Promise((resolve) => {
    onDuplicate = resolve;
  });
  for (let turn = 0; turn < turns; turn++) await (turn < 20 ? nextTurn() : sleep(2));
  await Promise.all([queue.close(), waiting]);
  if (await lease.ack()) acknowledged++;
}

const countTimers = () =>
  process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;
let connections;
for (let polls = 0; polls < 100 && (connections !== 1 || countTimers() > 0); polls++) {
  await sleep(30);
  connections = (await countConnections()) - others;
}
console.log(JSON.stringify({ acknowledged, connections, timers: countTimers() }));
await client.quit();
