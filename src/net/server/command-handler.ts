import { MAX_SCORE, MIN_SCORE } from "../../remote/checks.ts";
import { messageOf } from "../../remote/errors.ts";
import type {
  JobQueueClient,
  RemoteLease,
  RemoteQueue,
  RemoteQueueStats,
} from "../../remote/remote-queue.ts";
import { type Counts, type ListedEntry, STATES } from "../../waiting/states.ts";
import { MemoryStore } from "../storage/memory-store.ts";
import { BAD_SCORE, type Dialect, HELP, type Verb } from "../wire/dialects.ts";
import { asLine, asWords } from "./command-items.ts";
import { boundedLimit, listReply } from "./command-list.ts";
import type { Command } from "./command-parser.ts";
import { whyUnsupported } from "./command-support.ts";
import { leaseRemotely, takeRemotely } from "./remote-waits.ts";

/** A plain `JobQueue` counts no attempts. */
type Leased = Pick<RemoteLease, "item" | "score" | "token"> & { attempts?: number };

/** Runs commands on a queue and formats the replies, for every dialect and both kinds of queue. */
export class CommandHandler {
  private readonly queue: MemoryStore | JobQueueClient;
  private readonly dialect: Dialect;

  constructor(queue: MemoryStore | RemoteQueue, dialect: Dialect) {
    this.queue = queue as MemoryStore | JobQueueClient;
    this.dialect = dialect;
  }

  /** While it is set, no reply may be sent. It gives whether the journal has the changes so far. */
  get unwritten(): Promise<boolean> | undefined {
    return this.queue instanceof MemoryStore ? this.queue.observer.journal?.pending : undefined;
  }

  /**
   * Gives the reply, or a promise of it if the queue is remote or the command waits. It neither throws
   * nor rejects. Once `signal` aborts, a command that waits takes nothing.
   */
  answer(command: Command, signal: AbortSignal | undefined): string | Promise<string> {
    const { queue } = this;
    const isRemote = !(queue instanceof MemoryStore);
    const unsupported = isRemote ? whyUnsupported(queue, command) : undefined;
    if (unsupported !== undefined) return this.dialect.trouble(unsupported);
    try {
      const result = this.run(command, signal);
      if (isRemote || result instanceof Promise) {
        return this.answerLater({ ...command }, result, signal);
      }
      return this.success(command.verb, result);
    } catch (error) {
      return this.failure(command, error);
    }
  }

  private async answerLater(
    command: Command,
    outcome: unknown,
    signal: AbortSignal | undefined,
  ): Promise<string> {
    try {
      return this.success(command.verb, await outcome);
    } catch (error) {
      const isAbort = signal?.aborted && error === signal.reason;
      return isAbort ? this.dialect.value(undefined) : this.failure(command, error);
    }
  }

  private run(command: Command, signal: AbortSignal | undefined): unknown {
    const { queue } = this;
    switch (command.verb) {
      case "update":
        return queue.update(command.item, command.amount);
      case "next":
        return queue.next();
      case "peek":
        return queue.peek();
      case "score":
        return queue.score(command.item);
      case "stats":
        return queue.stats();
      case "set":
        return queue.push(command.item, command.amount, { delayMs: command.delayMs });
      case "setnx":
        return queue.pushIfAbsent(command.item, command.amount, { delayMs: command.delayMs });
      case "remove":
        return queue.remove(command.item);
      case "take":
        if (signal && !(queue instanceof MemoryStore))
          return takeRemotely(queue, command.waitMs, signal);
        return queue.popAsync({ timeoutMs: command.waitMs, signal });
      case "lease":
      case "claim":
        return this.lease(command, signal);
      case "ack":
        return queue.ack(command.secret);
      case "release":
        return queue.release(command.secret, { delayMs: command.delayMs });
      case "extend":
        return queue.extend(command.secret, command.leaseMs);
      case "fail":
        return queue.fail(command.secret);
      case "counts":
        return queue.counts();
      case "list":
        return queue.list(command.state, boundedLimit(command.limit));
      case "revive":
        return queue.revive(command.item);
      case "help":
      case "auth":
        return undefined;
    }
  }

  private lease(
    { leaseMs, waitMs, maxAttempts }: Command,
    signal: AbortSignal | undefined,
  ): unknown {
    const { queue } = this;
    if (queue instanceof MemoryStore) {
      return queue.lease({ leaseMs, maxAttempts, timeoutMs: waitMs, signal });
    }
    // A plain `JobQueue` may refuse an option that it does not know, whatever its value.
    const terms = maxAttempts === Infinity ? { leaseMs } : { leaseMs, maxAttempts };
    if (signal) return leaseRemotely(queue, terms, waitMs, signal);
    return queue.lease({ ...terms, timeoutMs: waitMs, signal });
  }

  private success(verb: Verb, result: unknown): string {
    const { dialect } = this;
    switch (verb) {
      case "update":
      case "set":
      case "auth":
        return dialect.ok;
      case "next":
      case "peek":
        return dialect.value(asLine(result as string | undefined));
      case "score":
        return dialect.value(result as bigint | undefined);
      case "stats":
        return dialect.stats(result as RemoteQueueStats);
      case "help":
        return HELP;
      case "take": {
        const entry = result as [string, bigint] | undefined;
        return dialect.value(entry && asWords(entry[0], entry[1]));
      }
      case "lease": {
        const lease = result as Leased | undefined;
        return dialect.value(lease && `${asWords(lease.item, lease.score)} ${lease.token}`);
      }
      case "claim": {
        const lease = result as Leased | undefined;
        return dialect.value(
          lease && `${asWords(lease.item, lease.score)} ${lease.token} ${lease.attempts ?? 1}`,
        );
      }
      case "counts":
        return dialect.value(
          STATES.map((state) => `${state}:${(result as Counts)[state]}`).join(" "),
        );
      case "list":
        return listReply(result as ListedEntry<string, bigint>[]);
      default:
        return dialect.value(result ? "1" : "0");
    }
  }

  private failure(command: Command, error: unknown): string {
    const { dialect } = this;
    const { verb } = command;
    if (error instanceof RangeError && this.mayBeOutOfRange(command)) {
      return verb === "update" ? dialect.badAmount : BAD_SCORE;
    }
    return dialect.trouble(messageOf(error), verb);
  }

  /** Whether a `RangeError` can be about the command's amount. */
  private mayBeOutOfRange({ verb, item, amount }: Command): boolean {
    const { queue } = this;
    if (verb !== "update" && verb !== "set" && verb !== "setnx") return false;
    // The item "-1" is the only other thing in a parsed command that a RemoteQueue refuses.
    if (!(queue instanceof MemoryStore)) return item !== "-1";
    // Our own store holds any score that parses, but its journal can throw too.
    try {
      const total = verb === "update" ? (queue.score(item) ?? 0n) + amount : amount;
      return total < MIN_SCORE || total > MAX_SCORE;
    } catch {
      return false;
    }
  }
}
