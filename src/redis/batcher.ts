import { RedisQueueError, redisTrouble } from "./error.ts";
import { type Call, LEASE_CALLS, LEASE_GRACE_MS } from "./protocol.ts";

// Redis serves nobody else while a script runs, so a batch is kept small.
const MAX_CALLS = 128;
const MAX_CHARACTERS = 2 ** 20;
const MAX_KEPT_LEASES = 1024;

interface Batch {
  words: string[];
  characters: number;
  /**
   * A `list` call gets its own batch, so that Redis never stores its long reply with those of
   * writes.
   */
  isList: boolean;
  /** The leases that its calls settle or extend. */
  tokens: string[];
  /** When Redis was last asked to keep those open, by `performance.now()`. */
  keptAt: number;
  callers: { resolve(reply: string): void; reject(error: unknown): void }[];
}

/**
 * Gathers calls into batches and runs one batch at a time.
 *
 * If calls were pipelined one by one, a call that had to be sent again (after NOSCRIPT, or a
 * cluster's redirection) could be overtaken by a later one. With one batch out, none can.
 */
export class Batcher {
  readonly #run: (words: string[]) => Promise<string[]>;
  readonly #waiting: Batch[] = [];
  #draining: Promise<void> | undefined;

  /** `run` takes the words of some calls and gives one reply for each call. */
  constructor(run: (words: string[]) => Promise<string[]>) {
    this.#run = run;
  }

  /** Puts a call behind all earlier ones, and gives its reply. */
  submit(call: Call): Promise<string> {
    const batch = this.#batchWithRoom(call[0] === "list");
    for (const word of call) {
      batch.words.push(word);
      batch.characters += word.length;
    }
    if (LEASE_CALLS.includes(call[0])) batch.tokens.push(call[1] as string);
    // Starting in a microtask lets the calls of one turn share a round trip.
    this.#draining ??= Promise.resolve().then(() => this.#drain());
    return new Promise((resolve, reject) => batch.callers.push({ resolve, reject }));
  }

  /**
   * Gives `keep` calls for the leases that unsent batches will settle or extend, so that they do
   * not run out meanwhile. They are added to a batch that the script has put off for a backlog of
   * due entries. The unsent calls themselves cannot be added, since they must not overtake that
   * batch.
   */
  keepCalls(): string[] {
    const now = performance.now();
    const tokens: string[] = [];
    for (const batch of this.#waiting) {
      if (tokens.length >= MAX_KEPT_LEASES) break;
      if (now - batch.keptAt < LEASE_GRACE_MS / 4) continue;
      tokens.push(...batch.tokens);
      // The last batch can still grow.
      if (batch !== this.#waiting.at(-1)) batch.keptAt = now;
    }
    return tokens.flatMap((token) => ["keep", token]);
  }

  /** Resolves once every call has its reply or its error. */
  async idle(): Promise<void> {
    await this.#draining;
  }

  #batchWithRoom(isList: boolean): Batch {
    const last = isList || this.#waiting.at(-1)?.isList ? undefined : this.#waiting.at(-1);
    if (last && last.callers.length < MAX_CALLS && last.characters < MAX_CHARACTERS) return last;
    const batch: Batch = {
      words: [],
      characters: 0,
      isList,
      tokens: [],
      keptAt: -Infinity,
      callers: [],
    };
    this.#waiting.push(batch);
    return batch;
  }

  async #drain(): Promise<void> {
    for (let batch = this.#waiting.shift(); batch; batch = this.#waiting.shift()) {
      try {
        const replies = await this.#run(batch.words);
        for (const [index, caller] of batch.callers.entries()) caller.resolve(replies[index]);
      } catch (error) {
        for (const caller of batch.callers) caller.reject(error);
        if (error instanceof RedisQueueError && error.mayHaveRun) this.#rejectWaiting(error);
      }
    }
    this.#draining = undefined;
  }

  /**
   * Fails the unsent batches too. If Redis is silent, each would otherwise wait for its own
   * time-out.
   */
  #rejectWaiting(cause: RedisQueueError): void {
    const error = redisTrouble("Not sent, because Redis failed an earlier call", false, {
      cause,
    });
    for (const batch of this.#waiting.splice(0)) {
      for (const caller of batch.callers) caller.reject(error);
    }
  }
}
