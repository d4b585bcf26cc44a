import type { Command } from "./command-parser.ts";
import { type Dialect, HELP, type Verb } from "./dialects.ts";
import { messageOf } from "./errors.ts";
import { MemoryStore } from "./memory-store.ts";
import type { RemoteQueue, RemoteQueueStats } from "./remote-queue.ts";

/** Runs commands on a queue and words the replies, for every dialect and both kinds of queue. */
export class CommandHandler {
  private readonly queue: MemoryStore | RemoteQueue;
  private readonly dialect: Dialect;

  constructor(queue: MemoryStore | RemoteQueue, dialect: Dialect) {
    this.queue = queue;
    this.dialect = dialect;
  }

  /** Gives the reply: at once from memory, else as a promise. It neither throws nor rejects. */
  answer(command: Command): string | Promise<string> {
    if (!(this.queue instanceof MemoryStore)) return this.answerLater({ ...command });
    try {
      return this.success(command.verb, this.run(command));
    } catch (error) {
      return this.failure(command, error);
    }
  }

  private async answerLater(command: Command): Promise<string> {
    try {
      return this.success(command.verb, await this.run(command));
    } catch (error) {
      return this.failure(command, error);
    }
  }

  private run({ verb, item, amount }: Command): unknown {
    switch (verb) {
      case "update":
        return this.queue.update(item, amount);
      case "next":
        return this.queue.next();
      case "peek":
        return this.queue.peek();
      case "score":
        return this.queue.score(item);
      case "stats":
        return this.queue.stats();
      case "help":
        return undefined;
    }
  }

  private success(verb: Verb, result: unknown): string {
    if (verb === "update") return this.dialect.ok;
    if (verb === "stats") return this.dialect.stats(result as RemoteQueueStats);
    if (verb === "help") return HELP;
    return this.dialect.value(result as string | bigint | undefined);
  }

  private failure({ verb, item }: Command, error: unknown): string {
    // The item "-1" is the only other thing in a parsed command that a RemoteQueue refuses.
    const itemRefused = item === "-1" && !(this.queue instanceof MemoryStore);
    const overflowed = verb === "update" && error instanceof RangeError && !itemRefused;
    return overflowed ? this.dialect.badAmount : this.dialect.trouble(messageOf(error), verb);
  }
}
