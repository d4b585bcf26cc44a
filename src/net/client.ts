import { describe } from "../errors.ts";
import { ClientConnection, type ConnectOptions, type ReplyLength } from "./client-connection.ts";
import { DIALECTS, STAT_NAMES } from "./dialects.ts";
import { ReplyError } from "./errors.ts";
import { checkAmount, checkItem, type RemoteQueue, type RemoteQueueStats } from "./remote-queue.ts";

const NONE = "+-1";
const OVERFLOW = DIALECTS.pqueue.badAmount.trimEnd();

/** A reply of `length` lines that starts like this, or else one error line. */
function expecting(firstLine: RegExp, length = 1): ReplyLength {
  // A bare "-1" is not an error: it is the classic dialect's "none".
  return (line) => (firstLine.test(line) ? length : /^-(?!1$)/.test(line) ? 1 : 0);
}

const OK_REPLY = expecting(/^\+OK$/);
const ITEM_REPLY = expecting(/^\+./s);
const SCORE_REPLY = expecting(/^\+-?\d+$/);
const STATS_REPLY = expecting(/^\+INFO$/, 1 + STAT_NAMES.length);

/**
 * Connects to a server that speaks the `pqueue` dialect. Calls are pipelined, so there is no need
 * to await one before making the next. A lost connection or a time-out rejects what is pending, and
 * every later call, with a `ConnectionError`; nothing is ever sent twice.
 *
 * @example
 * const queue = await connect({ port: 8002 });
 * await queue.update("resize", 10);
 * await queue.next(); // "resize"
 * await queue.close();
 */
export async function connect(options: ConnectOptions = {}): Promise<RemoteQueue> {
  return new TcpQueue(await ClientConnection.open(options, "utf8"));
}

class TcpQueue implements RemoteQueue {
  private readonly connection: ClientConnection;

  constructor(connection: ClientConnection) {
    this.connection = connection;
  }

  async update(item: string, amount: bigint | number): Promise<void> {
    const command = `UPDATE ${checkItem(item)} ${checkAmount(amount)}`;
    const [line] = await this.connection.send(command, OK_REPLY);
    if (line === OVERFLOW) {
      throw new RangeError(`amount ${amount} takes the score of ${describe(item)} out of range`);
    }
    readValue(line);
  }

  async next(): Promise<string | undefined> {
    return readValue((await this.connection.send("NEXT", ITEM_REPLY))[0]);
  }

  async peek(): Promise<string | undefined> {
    return readValue((await this.connection.send("PEEK", ITEM_REPLY))[0]);
  }

  async score(item: string): Promise<bigint | undefined> {
    const [line] = await this.connection.send(`SCORE ${checkItem(item)}`, SCORE_REPLY);
    const score = readValue(line);
    return score === undefined ? undefined : BigInt(score);
  }

  async stats(): Promise<RemoteQueueStats> {
    const lines = await this.connection.send("INFO", STATS_REPLY);
    readValue(lines[0]);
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

  close(): Promise<void> {
    return this.connection.close();
  }
}

function readValue(line: string): string | undefined {
  if (line.startsWith("-")) throw new ReplyError(line.slice(1));
  return line === NONE ? undefined : line.slice(1);
}
