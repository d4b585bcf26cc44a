import { createCluster } from "redis";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { RedisQueue } from "../../src/redis/index.ts";
import { type RedisCluster, startRedisCluster } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { AT_ONCE, drain, listed, PATIENT } from "./helpers.ts";

describe.skipIf(!needRedis())("RedisQueue on a three-node cluster", PATIENT, () => {
  let cluster: RedisCluster;
  let client: ReturnType<typeof createCluster>;

  /** The slot of a queue, and the index of the node that has it. */
  async function locate(name) {
    const slot = await cluster.admins[0].clusterKeySlot(`{${name}}`);
    const { port } = client.slots[slot].master;
    return { slot, owner: cluster.nodes.findIndex((node) => node.port === port) };
  }

  beforeAll(async () => {
    cluster = await startRedisCluster(3, { appendOnly: true });
    client = createCluster({
      rootNodes: cluster.nodes.map(({ url }) => ({ url })),
      defaults: { socket: { reconnectStrategy: 20 } },
    });
    await client.on("error", () => {}).connect();
  }, PATIENT.timeout);
  afterAll(async () => {
    client?.destroy();
    await cluster?.stop();
  });

  test("each queue lives on one node, and queues spread over all", async () => {
    const names = Array.from({ length: 12 }, (_, index) => `spread-${index}`);
    await Promise.all(names.map((name) => new RedisQueue(client, name).update("a", 1)));
    for (const admin of cluster.admins) {
      const keys = await admin.keys("wasm-pqueue:{spread-*");
      const tags = new Set(keys.map((key) => key.split(":")[1]));
      expect(tags.size).toBeGreaterThan(0);
      expect(keys).toHaveLength(4 * tags.size);
    }
  });

  test.each(["plain", "}", "{}", "}{", "{a}", "a{b}c", "{"])("the name %s works", async (name) => {
    const queue = new RedisQueue(client, name);
    await Promise.all([queue.update("b", 1), queue.update("a", 1), queue.update("c", 2)]);
    expect(await queue.stats()).toMatchObject({ updates: 3, items: 3, pools: 2 });
    expect(await drain(queue)).toEqual(["c", "b", "a"]);
  });

  test("a queue moves to another node under load, with no error and no reordering", async () => {
    const queue = new RedisQueue(client, "moving", { timeoutMs: PATIENT.timeout });
    const { slot, owner } = await locate(queue.name);
    const heir = (owner + 1) % 3;
    const [source, target] = [cluster.admins[owner], cluster.admins[heir]];
    const { host, port } = cluster.nodes[heir];
    const migrate = (keys) =>
      source.sendCommand(["MIGRATE", host, `${port}`, "", "0", "30000", "KEYS", ...keys]);
    const items = [];
    const addSome = () =>
      Promise.all(
        Array.from({ length: 300 }, () => {
          items.push(`${-2 - items.length}`);
          return queue.update(items.at(-1), 1);
        }),
      );

    await addSome();
    await target.clusterSetSlot(slot, "IMPORTING", await source.clusterMyId());
    await source.clusterSetSlot(slot, "MIGRATING", await target.clusterMyId());
    const keys = await source.clusterGetKeysInSlot(slot, 10);
    await migrate(keys.slice(0, 2));
    const whileSplit = addSome();
    await vi.waitFor(async () => {
      const errors = await Promise.all([source, target].map((node) => node.info("errorstats")));
      expect(errors.join()).toContain("TRYAGAIN");
    }, PATIENT);
    await migrate(keys.slice(2));
    await whileSplit;
    const whileHandedOver = addSome();
    for (const admin of [target, source, cluster.admins[(owner + 2) % 3]]) {
      await admin.clusterSetSlot(slot, "NODE", await target.clusterMyId());
    }
    await Promise.all([whileHandedOver, addSome()]);

    expect(await target.clusterCountKeysInSlot(slot)).toBe(4);
    expect(await queue.stats()).toMatchObject({ updates: 1200, items: 1200, pools: 1 });
    expect(await Promise.all(items.map(() => queue.next()))).toEqual(items);
  });

  test("attempts and dead entries move too, and a call that makes a key waits for that", async () => {
    const queue = new RedisQueue(client, "moving-jobs", { timeoutMs: PATIENT.timeout });
    for (const item of "abc") await queue.push(item, 1);
    const [a, b, c] = await Promise.all([..."abc"].map(() => queue.lease(AT_ONCE)));
    await a.fail();
    const { slot, owner } = await locate(queue.name);
    const heir = (owner + 1) % 3;
    const [source, target] = [cluster.admins[owner], cluster.admins[heir]];
    const { host, port } = cluster.nodes[heir];
    await source.configResetStat();
    await target.clusterSetSlot(slot, "IMPORTING", await source.clusterMyId());
    await source.clusterSetSlot(slot, "MIGRATING", await target.clusterMyId());
    const settling = Promise.all([b.release(), c.fail()]);
    await vi.waitUntil(async () => /TRYAGAIN/.test(await source.info("errorstats")), PATIENT);
    const keys = await source.clusterGetKeysInSlot(slot, 20);
    await source.sendCommand(["MIGRATE", host, `${port}`, "", "0", "30000", "KEYS", ...keys]);
    for (const admin of [target, source, cluster.admins[(owner + 2) % 3]]) {
      await admin.clusterSetSlot(slot, "NODE", await target.clusterMyId());
    }
    expect(await settling).toEqual([true, true]);
    expect(await listed(queue)).toMatchObject({ ready: ["b 1 1"], dead: ["a 1 1", "c 1 1"] });
  });

  test("a call that timed out on a dead node does not run when the node is back", async () => {
    const queue = new RedisQueue(client, "outage");
    await queue.update("a", 1);
    const { slot, owner } = await locate(queue.name);
    await cluster.nodes[owner].kill();
    await vi.waitUntil(() => !client.slots[slot].master.client.isReady, PATIENT);
    const hasty = new RedisQueue(client, queue.name, { timeoutMs: 50 });
    await expect(hasty.update("a", 100)).rejects.toThrow("within 50 ms");
    await cluster.nodes[owner].start();
    await vi.waitFor(() => queue.update("a", 0), PATIENT);
    expect(await queue.score("a")).toBe(1n);
  });
});
