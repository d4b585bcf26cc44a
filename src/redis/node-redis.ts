import { messageOf } from "../remote/errors.ts";
import type { RedisClientLike } from "./client.ts";
import type { Driver, Listener } from "./driver.ts";

// We decode replies ourselves: redis 5.0 garbles a character that two network reads split.
const RESP_BLOB_STRING = 36;
const typeMapping = { [RESP_BLOB_STRING]: Buffer };

/** One member that only a plain client has, one of a pool, and one of a cluster. None resends. */
const SENDS_ONCE = ["isPubSubActive", "totalClients", "masters"];

interface Duplicate {
  readonly isOpen: boolean;
  on(event: "error", listener: () => void): unknown;
  connect(): Promise<unknown>;
  select(database: number): Promise<unknown>;
  xRead(stream: { key: string; id: string }, options: { BLOCK: number }): Promise<unknown>;
  destroy(): unknown;
}

interface Original {
  readonly options?: { database?: number; socket?: object };
  clientInfo?(): Promise<{ db: number }>;
  duplicate?(overrides: object): Duplicate;
  /** A pool cannot be duplicated, but its clients can. */
  execute?(use: (client: Original) => Duplicate | undefined): Promise<Duplicate | undefined>;
}

export function driveNodeRedis(client: RedisClientLike): Driver {
  const original = client as Original;
  // Only a plain client can select, and it does not show what it has selected.
  let mayAsk = "isPubSubActive" in client;
  return {
    client,
    mayResend: !SENDS_ONCE.some((member) => member in client),
    state() {
      if (!client.isOpen) return "closed";
      return client.isReady === false ? "not connected" : "usable";
    },
    evalSha: (sha1, input, abortSignal) =>
      client.withCommandOptions({ abortSignal, typeMapping }).evalSha(sha1, input),
    eval: (source, input, abortSignal) =>
      client.withCommandOptions({ abortSignal, typeMapping }).eval(source, input),
    async database() {
      try {
        return mayAsk ? (await original.clientInfo?.())?.db : undefined;
      } catch (error) {
        if (/^(NOPERM|ERR) /.test(messageOf(error))) mayAsk = false;
        return undefined;
      }
    },
    openListener: (database) => openListener(original, database),
  };
}

/** Leaves out the user's options that would cut a blocking read short, or refuse it. */
function duplicateOf(original: Original): Duplicate | undefined {
  const socket = original.options?.socket;
  return original.duplicate?.({
    commandOptions: undefined,
    clientSideCache: undefined,
    unstableResp3: true,
    ...(socket && { socket: { ...socket, socketTimeout: undefined } }),
  });
}

function openListener(original: Original, database: number | undefined): Listener {
  let duplicate: Duplicate | undefined;
  let isClosed = false;
  const close = async (): Promise<void> => {
    isClosed = true;
    if (duplicate?.isOpen) await duplicate.destroy();
  };
  const connect = async (): Promise<Duplicate> => {
    duplicate = duplicateOf(original) ?? (await original.execute?.(duplicateOf));
    if (duplicate === undefined) throw new Error("this client has no duplicate()");
    duplicate.on("error", () => {});
    if (!isClosed) await duplicate.connect();
    if (isClosed) await close();
    else if (database !== undefined && database !== (original.options?.database ?? 0)) {
      await duplicate.select(database);
    }
    return duplicate;
  };
  let connected: Promise<Duplicate> | undefined;
  return {
    async read(key, id, blockMs) {
      connected ??= connect();
      return (await connected).xRead({ key, id }, { BLOCK: blockMs });
    },
    close: () => void close().catch(() => {}),
  };
}
