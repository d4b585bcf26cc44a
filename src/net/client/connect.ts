import { describe } from "../../api/errors.ts";
import { stateOf } from "../../api/hidden-state.ts";
import type { Lenient } from "../../api/lenient.ts";
import { checkAmount, checkItem } from "../../remote/checks.ts";
import { JobCalls, type JobState } from "../../remote/job-calls.ts";
import type { JobQueueClient, RemoteQueueStats } from "../../remote/remote-queue.ts";
import { refusingLater } from "../../waiting/next-turn.ts";
import { DIALECTS } from "../wire/dialects.ts";
import { ClientConnection } from "./connection.ts";
import { ReplyError } from "./errors.ts";
import type { ClientLink } from "./link.ts";
import { type ClientSettings, type ConnectOptions, resolveConnectOptions } from "./options.ts";
import { ITEM_REPLY, OK_REPLY, readValue, SCORE_REPLY, STATS_REPLY } from "./replies.ts";
import { ClientSource } from "./source.ts";

const OVERFLOW = DIALECTS.pqueue.badAmount.trimEnd();

/**
 * Connects to a server that speaks the `pqueue` dialect. Calls are pipelined, so there is no need
 * to await one before making the next. A lost connection or a time-out rejects what is pending with a
 * `ConnectionError`, and every later call unless `reconnect` is set. Nothing is ever sent twice.
 *
 * @example
 * const queue = await connect({ port: 8002 });
 * await queue.update("resize", 10);
 * await queue.next(); // "resize"
 * await queue.close();
 */
export function connect(options?: Lenient<ConnectOptions>): Promise<JobQueueClient>;
export function connect(options?: ConnectOptions): Promise<JobQueueClient>;
export function connect(options: Lenient<ConnectOptions> = {}): Promise<JobQueueClient> {
  return refusingLater(() => open(resolveConnectOptions(options)));
}

async function open(settings: ClientSettings): Promise<JobQueueClient> {
  return new TcpQueue(new ClientSource(settings, await ClientConnection.open(settings, "utf8")));
}

class TcpQueue extends JobCalls implements JobQueueClient {
  // Private, so that logging a queue cannot show its password.
  constructor(source: ClientSource) {
    super(source);
  }

  async update(item: string, amount: bigint | number): Promise<void> {
    const reply = await refusingLater(() =>
      linkOf(this).send(`UPDATE ${checkItem(item)} ${checkAmount(amount)}`, OK_REPLY),
    );
    if (reply[0] === OVERFLOW) {
      throw new RangeError(`amount ${amount} takes the score of ${describe(item)} out of range`);
    }
    readValue(reply);
  }

  async next(): Promise<string | undefined> {
    return readValue(await linkOf(this).send("NEXT", ITEM_REPLY));
  }

  async peek(): Promise<string | undefined> {
    return readValue(await linkOf(this).send("PEEK", ITEM_REPLY));
  }

  async score(item: string): Promise<bigint | undefined> {
    const score = readValue(
      await refusingLater(() => linkOf(this).send(`SCORE ${checkItem(item)}`, SCORE_REPLY)),
    );
    return score === undefined ? undefined : BigInt(score);
  }

  async stats(): Promise<RemoteQueueStats> {
    const lines = await linkOf(this).send("INFO", STATS_REPLY);
    readValue(lines);
    const text = (name: string): string => {
      const line = lines.find((candidate) => candidate.startsWith(`+${name}:`));
      if (line === undefined) throw new ReplyError(`the server's statistics have no ${name}`);
      return line.slice(line.indexOf(":") + 1);
    };
    return {
      uptime: Number(text("uptime")),
      version: text("version"),
      updates: Number(text("updates")),
      items: Number(text("items")),
      pools: Number(text("pools")),
    };
  }
}

function linkOf(queue: TcpQueue): ClientLink {
  return stateOf<JobState<ClientSource>>(queue).source.main;
}
