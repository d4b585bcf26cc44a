// Calls that meet very many entries: a backlog of due ones, or a long list.

import { describe, expect, test } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import { needRedis } from "../support/requirements.ts";
import { openQueue, ownRedis, PACKAGES } from "./clients.ts";
import { AT_ONCE, commandsDuring, HOUR, PATIENT } from "./helpers.ts";

const HELD = "wasm-pqueue:{jobs}:held";
const BACKLOG = 8000;
const RUN_MS = 100;

const pushMany = (queue, count, options) =>
  Promise.all(Array.from({ length: count }, (_, id) => queue.push(`job-${id}`, 0, options)));

/** Makes every delay due, and the one lease end `leaseMs` from now. */
function fallDue(admin, leaseMs) {
  const script = `
    local time = redis.call('TIME')
    local now = time[1] * 1000 + math.floor(time[2] / 1000)
    for _, member in ipairs(redis.call('ZRANGE', KEYS[1], 0, -2)) do
      local isLease = string.sub(member, 17, 17) == 'l'
      redis.call('ZADD', KEYS[1], string.format('%.0f', isLease and now + ARGV[1] or 1), member)
    end`;
  return admin.eval(script, { keys: [HELD], arguments: [`${leaseMs}`] });
}

/** From the third run of the script on, each waits, so the backlog outlasts the lease on any machine. */
function slowed(client) {
  const link = { runs: -Infinity };
  const later = async (send) => {
    if (++link.runs > 2) await new Promise((resolve) => setTimeout(resolve, 3 * RUN_MS));
    return send();
  };
  const { evalsha, withCommandOptions } = client;
  if (evalsha) client.evalsha = (...args) => later(() => evalsha.apply(client, args));
  else {
    client.withCommandOptions = (options) => {
      const commands = withCommandOptions.call(client, options);
      return {
        eval: (...args) => commands.eval(...args),
        evalSha: (...args) => later(() => commands.evalSha(...args)),
      };
    };
  }
  return link;
}

describe.skipIf(!needRedis()).each(PACKAGES)("with %s", (_name, connect) => {
  async function behindBacklog(leaseMs) {
    const { redis, admin } = await ownRedis();
    const client = await connect(redis);
    const link = slowed(client);
    const queue = openQueue(client);
    await queue.push("mine", 1);
    const lease = await queue.lease({ ...AT_ONCE, maxAttempts: 1 });
    await pushMany(queue, BACKLOG, { delayMs: HOUR });
    await fallDue(admin, leaseMs);
    link.runs = 0;
    return { queue, lease, link };
  }

  test.each([
    ["ack", [], { leased: 0, dead: 0 }],
    ["release", [], { leased: 0, dead: 1 }],
    ["extend", [HOUR], { leased: 1, dead: 0 }],
    ["fail", [], { leased: 0, dead: 1 }],
  ])("%s counts as in time, though a backlog outlasts the lease", async (method, args, counts) => {
    const { queue, lease } = await behindBacklog(10 * RUN_MS);
    expect(await lease[method](...args)).toBe(true);
    expect(await queue.counts()).toEqual({ ready: BACKLOG, delayed: 0, ...counts });
  });

  test("an ack behind a call that the backlog delays still counts, and stays in order", async () => {
    const { queue, lease, link } = await behindBacklog(10 * RUN_MS);
    const before = queue.counts();
    while (link.runs === 0) await Promise.resolve();
    expect(await lease.ack()).toBe(true);
    expect(await before).toEqual({ ready: BACKLOG, delayed: 0, leased: 1, dead: 0 });
    expect(await queue.counts()).toMatchObject({ leased: 0, dead: 0 });
  });

  test("a backlog does not save an ack that came late", async () => {
    const { queue, lease } = await behindBacklog(-1);
    expect(await lease.ack()).toBe(false);
    expect(await queue.counts()).toMatchObject({ leased: 0, dead: 1 });
  });

  test("a read that gets no answer does not say that it may have taken effect", async () => {
    const { redis } = await ownRedis();
    const client = await connect(redis);
    const hasty = () => new RedisQueue(client, "jobs", { timeoutMs: 50 });
    const shared = hasty();
    redis.freeze();
    const [write, ...reads] = await Promise.allSettled([
      shared.push("a", 1),
      shared.peek(),
      hasty().score("a"),
      hasty().stats(),
      hasty().counts(),
      hasty().list("dead"),
    ]);
    expect(write.reason.mayHaveRun).toBe(true);
    for (const { reason } of reads) {
      expect([reason.message, reason.mayHaveRun]).toEqual([
        "Redis did not answer within 50 ms",
        false,
      ]);
    }
  });
});

test.skipIf(!needRedis())("a list of more than 50,000 is refused before it is built", async () => {
  const { admin } = await ownRedis();
  const queue = openQueue(admin, { timeoutMs: PATIENT.timeout });
  await pushMany(queue, 50_001, { delayMs: HOUR });
  const calls = await commandsDuring(admin, () =>
    expect(queue.list("delayed", Infinity)).rejects.toMatchObject({
      message: expect.stringMatching(/List too long: ask for at most 50000 entries$/),
      mayHaveRun: false,
    }),
  );
  expect(calls.hget ?? 0).toBeLessThan(10);
  expect(await queue.list("delayed", 50_000)).toHaveLength(50_000);
  expect(await queue.list("ready", Infinity)).toEqual([]);
});
