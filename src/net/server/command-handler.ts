import { messageOf } from "../../remote/errors.ts";
import type {
  JobQueue,
  RemoteLease,
  RemoteQueue,
  RemoteQueueStats,
} from "../../remote/remote-queue.ts";
import { MemoryStore } from "../storage/memory-store.ts";
import { BAD_SCORE, type Dialect, HELP, type Verb } from "../wire/dialects.ts";
import type { Command } from "./command-parser.ts";
import { leaseRemotely, takeRemotely } from "./remote-waits.ts";

type Leased = Pick<RemoteLease, "item" | "score" | "token">;

/** What each of our own verbs needs of a queue, and a plain `RemoteQueue` lacks. */
const JOB_METHODS: Partial<Record<Verb, keyof JobQueue>> = {
  set: "push",
  remove: "remove",
  take: "popAsync",
  lease: "lease",
  ack: "ack",
  release: "release",
  extend: "extend",
};

/** Runs commands on a queue and words the replies, for every dialect and both kinds of queue. */
export class CommandHandler {
  private readonly queue: MemoryStore | JobQueue;
  private readonly dialect: Dialect;

  constructor(queue: MemoryStore | RemoteQueue, dialect: Dialect) {
    this.queue = queue as MemoryStore | JobQueue;
    this.dialect = dialect;
  }

  /**
   * Gives the reply, or a promise of it if the queue is remote or the command waits. It neither throws
   * nor rejects. Once `signal` aborts, a command that waits takes nothing.
   */
  answer(command: Command, signal: AbortSignal | undefined): string | Promise<string> {
    const { queue } = this;
    const isRemote = !(queue instanceof MemoryStore);
    const method = isRemote ? JOB_METHODS[command.verb] : undefined;
    if (method !== undefined && typeof (queue as JobQueue)[method] !== "function") {
      return this.dialect.trouble(`This server's queue has no ${method} method`);
    }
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
      case "remove":
        return queue.remove(command.item);
      case "take":
        if (signal && !(queue instanceof MemoryStore))
          return takeRemotely(queue, command.waitMs, signal);
        return queue.popAsync({ timeoutMs: command.waitMs, signal });
      case "lease":
        if (signal && !(queue instanceof MemoryStore))
          return leaseRemotely(queue, command.leaseMs, command.waitMs, signal);
        return queue.lease({ leaseMs: command.leaseMs, timeoutMs: command.waitMs, signal });
      case "ack":
        return queue.ack(command.secret);
      case "release":
        return queue.release(command.secret, { delayMs: command.delayMs });
      case "extend":
        return queue.extend(command.secret, command.leaseMs);
      case "help":
      case "auth":
        return undefined;
    }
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
      case "score":
        return dialect.value(result as string | bigint | undefined);
      case "stats":
        return dialect.stats(result as RemoteQueueStats);
      case "help":
        return HELP;
      case "take":
        return dialect.value((result as [string, bigint] | undefined)?.join(" "));
      case "lease": {
        const lease = result as Leased | undefined;
        return dialect.value(lease && `${lease.item} ${lease.score} ${lease.token}`);
      }
      default:
        return dialect.value(result ? "1" : "0");
    }
  }

  private failure({ verb, item }: Command, error: unknown): string {
    const { dialect } = this;
    // The item "-1" is the only other thing in a parsed command that a RemoteQueue refuses.
    const itemRefused = item === "-1" && !(this.queue instanceof MemoryStore);
    const isOutOfRange = error instanceof RangeError && !itemRefused;
    if (isOutOfRange && verb === "update") return dialect.badAmount;
    if (isOutOfRange && verb === "set") return BAD_SCORE;
    return dialect.trouble(messageOf(error), verb);
  }
}
