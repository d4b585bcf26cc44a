import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../net/errors.ts";
import type { RedisClientLike, ScriptInput } from "./client.ts";
import { RedisQueueError } from "./error.ts";
import { BAD_KEYS, SCRIPT } from "./script.ts";

const SCRIPT_SHA1 = createHash("sha1").update(SCRIPT).digest("hex");

const MIGRATION_POLL_MS = 20;

// We decode replies ourselves: redis 5.0 garbles a character that two network reads split.
const RESP_BLOB_STRING = 36;
const STRINGS_AS_BYTES = { [RESP_BLOB_STRING]: Buffer };

/** Error codes that Redis gives only before the script's first write. */
const REFUSALS = new Set([
  BAD_KEYS,
  "BUSY",
  "CLUSTERDOWN",
  "LOADING",
  "MASTERDOWN",
  "MISCONF",
  "MOVED",
  "NOAUTH",
  "NOPERM",
  "NOREPLICAS",
  "OOM",
  "READONLY",
  "WRONGTYPE",
]);

/**
 * Runs the script at most once and gives its replies, or rejects with a `RedisQueueError`.
 * It sends again only after an answer that says the script did not start.
 */
export async function runScript(
  client: RedisClientLike,
  input: ScriptInput,
  timeoutMs: number,
): Promise<string[]> {
  // The client would keep the command for a later connection; an error now is of more use.
  if (!client.isOpen) {
    throw new RedisQueueError("The Redis client is closed: call its connect() first", false);
  }
  if (client.isReady === false) throw new RedisQueueError("Redis is not connected", false);

  const deadline = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    const expire = (): void => {
      reject(new RedisQueueError(`Redis did not answer within ${timeoutMs} ms`, true));
      // Withdraws a command that the client still holds, so that it cannot run much later.
      deadline.abort();
    };
    // After a stall of this process, an answer that has arrived is read before the immediate.
    timer = setTimeout(() => setImmediate(expire), timeoutMs);
  });
  try {
    return await Promise.race([send(client, input, deadline.signal), expiry]);
  } finally {
    clearTimeout(timer);
  }
}

async function send(
  client: RedisClientLike,
  input: ScriptInput,
  abortSignal: AbortSignal,
): Promise<string[]> {
  const commands = client.withCommandOptions({ abortSignal, typeMapping: STRINGS_AS_BYTES });
  let cached = true;
  for (;;) {
    abortSignal.throwIfAborted();
    try {
      const replies = cached ? commands.evalSha(SCRIPT_SHA1, input) : commands.eval(SCRIPT, input);
      return ((await replies) as Buffer[]).map(String);
    } catch (cause) {
      const message = messageOf(cause);
      const [code] = message.split(" ", 1);
      if (code === "NOSCRIPT" && cached) cached = false;
      // A cluster says this while the queue's keys are moving to another node.
      else if (code === "TRYAGAIN") await sleep(MIGRATION_POLL_MS);
      else if (REFUSALS.has(code)) {
        throw new RedisQueueError(`Redis refused the call: ${message}`, false, { cause });
      } else throw new RedisQueueError(`The Redis call failed: ${message}`, true, { cause });
    }
  }
}
