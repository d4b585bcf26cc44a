import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "redis";

const HOST = "127.0.0.1";
const SLOT_COUNT = 16384;

// A test that dies before its clean-up must not leave a server behind.
const running = new Set();
process.once("exit", () => {
  for (const child of running) child.kill("SIGKILL");
});

async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/**
 * Resolves once this very process says that it listens, so no test talks to another program on that
 * port.
 */
function launch({ firstArguments = [], ...settings }) {
  const flags = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  const child = spawn("redis-server", [...firstArguments, ...flags], {
    stdio: ["ignore", "pipe", "pipe"],
  });
  running.add(child);
  return new Promise((resolve, reject) => {
    let log = "";
    const read = (chunk) => {
      log += chunk;
      if (/Ready to accept connections|\+monitor master/.test(log)) resolve(child);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.once("error", reject);
    child.once("close", () => {
      running.delete(child);
      reject(new Error(`redis-server did not start:\n${log}`));
    });
  });
}

/** Another process can take a free port before Redis binds it: then try another. */
async function launchOnFreePorts(settings) {
  for (let attempt = 1; ; attempt++) {
    const withPorts = { ...settings, port: await freePort() };
    if (settings["cluster-enabled"]) withPorts["cluster-port"] = await freePort();
    try {
      return [await launch(withPorts), withPorts];
    } catch (error) {
      if (attempt === 5 || !error.message.includes("Address already in use")) throw error;
    }
  }
}

/**
 * Starts a real redis-server on a free loopback port, in a temporary folder. Guard with
 * `needRedis()`. With `appendOnly`, every write is synced and outlives `kill()` and `start()`.
 * `settings` are further redis.conf directives. Always end with `stop()`.
 */
export async function startRedis({ appendOnly = false, settings = {} } = {}) {
  const dir = await mkdtemp(join(tmpdir(), "wasm-pqueue-redis-"));
  const removeFolder = () => rm(dir, { recursive: true, force: true });
  let [child, launched] = await launchOnFreePorts({
    bind: HOST,
    dir,
    save: "",
    appendonly: appendOnly ? "yes" : "no",
    appendfsync: "always",
    ...settings,
  }).catch(async (error) => {
    await removeFolder();
    throw error;
  });
  const url = `redis://${HOST}:${launched.port}`;
  const clients = [];

  async function kill() {
    if (!running.has(child)) return;
    const closed = once(child, "close");
    child.kill("SIGKILL");
    await closed;
  }

  return {
    host: HOST,
    port: launched.port,
    busPort: launched["cluster-port"],
    url,
    /** A crash: SIGKILL. The folder stays. */
    kill,
    /** Starts again after `kill()`, on the same port and folder. */
    async start() {
      if (!running.has(child)) child = await launch(launched);
    },
    /** Makes the server hang with its connections open, until `thaw()`. */
    freeze: () => child.kill("SIGSTOP"),
    thaw: () => child.kill("SIGCONT"),
    /** A connected client that reconnects quickly and quietly. `stop()` destroys it. */
    async connect(options = {}) {
      const client = createClient({ url, socket: { reconnectStrategy: 20 }, ...options });
      clients.push(client.on("error", () => {}));
      return client.connect();
    },
    /** Ends the clients from `connect()` and the server, and removes the folder. */
    async stop() {
      for (const client of clients) if (client.isOpen) client.destroy();
      await kill();
      await removeFolder();
    },
  };
}

/** Starts a cluster of masters that share the slots evenly. Needs Redis 7 for `cluster-port`. */
export async function startRedisCluster(size = 3, { appendOnly = false } = {}) {
  const nodes = [];
  const stop = () => Promise.all(nodes.map((node) => node.stop()));
  try {
    const admins = [];
    for (let index = 0; index < size; index++) {
      const node = await startRedis({ appendOnly, settings: { "cluster-enabled": "yes" } });
      nodes.push(node);
      const admin = await node.connect();
      const boundary = (shard) => Math.floor((shard * SLOT_COUNT) / size);
      await admin.clusterAddSlotsRange({ start: boundary(index), end: boundary(index + 1) - 1 });
      await admin.sendCommand(["CLUSTER", "SET-CONFIG-EPOCH", `${index + 1}`]);
      for (const other of admins) {
        await other.sendCommand(["CLUSTER", "MEET", HOST, `${node.port}`, `${node.busPort}`]);
      }
      admins.push(admin);
    }
    for (const admin of admins) {
      await until(async () => (await admin.clusterInfo()).includes("cluster_state:ok"));
    }
    return { nodes, admins, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Starts a master, its replica and one Sentinel, which knows the master as `name`. */
export async function startSentinel() {
  const name = "main";
  const folder = await mkdtemp(join(tmpdir(), "wasm-pqueue-sentinel-"));
  const nodes = [];
  const stop = async () => {
    await Promise.all(nodes.map((node) => node.stop()));
    await rm(folder, { recursive: true, force: true });
  };
  const start = async (settings) => nodes[nodes.push(await startRedis({ settings })) - 1];
  try {
    const master = await start({ "repl-diskless-sync-delay": 0 });
    const replica = await start({ replicaof: `${HOST} ${master.port}` });
    const replicaAdmin = await replica.connect();
    await until(async () => (await replicaAdmin.info("replication")).includes("link_status:up"));
    const config = join(folder, "sentinel.conf");
    const rules = [
      `monitor ${name} ${HOST} ${master.port} 1`,
      `down-after-milliseconds ${name} 1500`,
    ];
    await writeFile(config, rules.map((rule) => `sentinel ${rule}\n`).join(""));
    const sentinel = await start({ firstArguments: [config, "--sentinel"] });
    const admin = await sentinel.connect();
    const replicas = () => admin.sendCommand(["SENTINEL", "REPLICAS", name]);
    await until(async () =>
      /link-status","ok|link-status":"ok/.test(JSON.stringify(await replicas())),
    );
    return { name, master, replica, roots: [{ host: HOST, port: sentinel.port }], stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function until(isDone) {
  for (let polls = 0; !(await isDone()); polls++) {
    if (polls === 600) throw new Error("Redis did not get ready");
    await sleep(50);
  }
}

export type RedisServer = Awaited<ReturnType<typeof startRedis>>;
export type RedisClient = Awaited<ReturnType<RedisServer["connect"]>>;
export type RedisCluster = Awaited<ReturnType<typeof startRedisCluster>>;
