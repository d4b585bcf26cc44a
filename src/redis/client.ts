import type { ScriptInput } from "./driver.ts";

/**
 * What a queue uses of a client from the `redis` package: a client, pool, cluster or Sentinel client
 * fits. It is spelled out so that these types compile without that package.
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

/** The same for the `ioredis` package: its `Redis` and its `Cluster` fit. */
export interface IoRedisLike {
  readonly status: string;
  eval(source: string, keyCount: number, ...words: string[]): Promise<unknown>;
  evalsha(sha1: string, keyCount: number, ...words: string[]): Promise<unknown>;
}
