import { describe } from "../errors.ts";

/**
 * What a queue uses of a client from the `redis` package: the result of `createClient()` or
 * `createCluster()` fits. It is spelled out so that these types compile without that package.
 */
export interface RedisClientLike {
  readonly isOpen: boolean;
  readonly isReady?: boolean;
  withCommandOptions(options: {
    abortSignal: AbortSignal;
    typeMapping: Record<never, never>;
  }): ScriptCommands;
}

interface ScriptCommands {
  eval(source: string, input: ScriptInput): Promise<unknown>;
  evalSha(sha1: string, input: ScriptInput): Promise<unknown>;
}

/** The `KEYS` and `ARGV` of one run of a script. */
export interface ScriptInput {
  keys: string[];
  arguments: string[];
}

/** Gives `client` back if it is from the `redis` package, and throws if not. */
export function checkClient(client: unknown): RedisClientLike {
  const candidate = client as Partial<RedisClientLike & PromiseLike<unknown>> | null | undefined;
  if (typeof candidate?.withCommandOptions === "function") return client as RedisClientLike;
  // A string here is likely to be a URL, which may hold a password.
  let got = typeof client === "string" ? "a string" : describe(client);
  if (typeof candidate?.then === "function") got = "a promise: await it first";
  throw new TypeError(
    `client must be a client or cluster of the "redis" package, version 5 or later, got ${got}`,
  );
}
