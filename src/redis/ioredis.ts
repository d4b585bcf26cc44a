import type { IoRedisLike } from "./client.ts";
import { type Driver, type Listener, RECONNECTED } from "./driver.ts";

interface Duplicate {
  readonly status: string;
  on(event: "error" | "ready" | "end", listener: (error: unknown) => void): unknown;
  connect(): Promise<unknown>;
  xread(...words: (string | number)[]): Promise<unknown>;
  disconnect(): void;
}

interface Original {
  readonly isCluster: boolean;
  readonly options: { redisOptions?: object };
  readonly condition?: { select?: number } | null;
  duplicate(...overrides: object[]): Duplicate;
  time(): Promise<unknown>;
}

/** The user's time-outs would cut a blocking read short. */
const NO_TIMEOUTS = { commandTimeout: undefined, socketTimeout: undefined };

export function driveIoRedis(client: IoRedisLike): Driver {
  return {
    client,
    mayResend: true,
    // Its users do not wait for the first connection, so commands may queue for that one.
    state() {
      if (client.status === "end") return "closed";
      return ["close", "reconnecting"].includes(client.status) ? "not connected" : "usable";
    },
    evalSha: (sha1, { keys, arguments: words }) =>
      client.evalsha(sha1, keys.length, ...keys, ...words),
    eval: (source, { keys, arguments: words }) =>
      client.eval(source, keys.length, ...keys, ...words),
    database: async () => (client as unknown as Original).condition?.select,
    openListener: (database) => openListener(client as unknown as Original, database),
  };
}

function openListener(original: Original, db: number | undefined): Listener {
  const duplicate = original.isCluster
    ? original.duplicate([], { redisOptions: { ...original.options.redisOptions, ...NO_TIMEOUTS } })
    : original.duplicate({ ...NO_TIMEOUTS, ...(db !== undefined && { db }) });
  // If the user has turned off the offline queue, a command sent before "ready" would be refused.
  const ready = new Promise((resolve, reject) => {
    duplicate.on("ready", resolve);
    duplicate.on("error", reject);
    if (duplicate.status === "wait") duplicate.connect().catch(reject);
  });
  let endRead: ((reply: unknown) => void) | undefined;
  // After a reconnection ioredis resumes the read silently, but Redis may have forgotten the
  // waiter. So end the read once the user's client answers too, and the waiter registers again.
  duplicate.on("ready", () => {
    if (endRead === undefined) return;
    const report = (): void => endRead?.(RECONNECTED);
    original.time().then(report, report);
  });
  return {
    async read(key, id, blockMs) {
      await ready;
      return new Promise((resolve, reject) => {
        endRead = resolve;
        duplicate.xread("BLOCK", blockMs, "STREAMS", key, id).then(resolve, reject);
      });
    },
    close: () => duplicate.disconnect(),
  };
}
