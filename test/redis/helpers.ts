/** The largest score that Redis holds. */
export const MAX = 2n ** 53n - 1n;

/** For tests that start servers or wait for a reconnection on a busy machine. */
export const PATIENT = { timeout: 60_000, interval: 20 };

let names = 0;
/** A queue name that no other test of this file uses. */
export const freshName = () => `queue-${names++}`;

/** Pops until the queue is empty. */
export async function drain(queue) {
  const items = [];
  for (let item = await queue.next(); item !== undefined; item = await queue.next()) {
    items.push(item);
  }
  return items;
}

/** Everything stored for a queue, read with plain commands and the documented key names. */
export async function storedKeys(client, tag) {
  const key = (part) => `wasm-pqueue:{${tag}}:${part}`;
  const entries = await client.zRangeWithScores(key("entries"), 0, -1);
  return {
    meta: { ...(await client.hGetAll(key("meta"))) },
    entries: entries.map(({ value, score }) => [value, score]),
    items: { ...(await client.hGetAll(key("items"))) },
    pools: { ...(await client.hGetAll(key("pools"))) },
  };
}
