/** The largest score that Redis holds. */
export const MAX = (1n << 53n) - 1n;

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

export const HOUR = 3_600_000;

/** Terms of a lease that waits for nothing and outlasts the test. */
export const AT_ONCE = { leaseMs: HOUR, timeoutMs: 0 };

/** The whole of what `list` shows, with each entry as "item score attempts". */
export async function listed(queue) {
  const lines = async (state) =>
    (await queue.list(state, Infinity)).map((entry) => Object.values(entry).join(" "));
  const states = ["ready", "delayed", "leased", "dead"];
  return Object.fromEntries(await Promise.all(states.map(async (s) => [s, await lines(s)])));
}

/** How often Redis ran each command during `action`, in scripts too. */
export async function commandsDuring(admin, action) {
  await admin.configResetStat();
  await action();
  const stats = (await admin.info("commandstats")).matchAll(/cmdstat_(\S+):calls=(\d+)/g);
  const { "config|resetstat": _, ...calls } = Object.fromEntries(
    Array.from(stats, ([, name, count]) => [name, Number(count)]),
  );
  return calls;
}

/** Writes a fixture's keys: an array is a sorted set, and an object a hash. */
export async function loadKeys(client, tag, keys) {
  for (const [part, content] of Object.entries(keys)) {
    const key = `wasm-pqueue:{${tag}}:${part}`;
    if (!Array.isArray(content)) await client.hSet(key, content);
    else for (const [value, score] of content) await client.zAdd(key, { value, score });
  }
}

/** Every key with its bytes, to show that nothing changed. */
export async function dumpAll(client) {
  const keys = (await client.keys("*")).sort();
  return Promise.all(keys.map(async (name) => [name, await client.dump(name)]));
}
