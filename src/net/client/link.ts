import { markFailure } from "../../waiting/failures.ts";
import { rejectNextTurn } from "../../waiting/next-turn.ts";
import { ClientConnection } from "./connection.ts";
import { ConnectionError } from "./errors.ts";
import type { ClientSettings } from "./options.ts";
import type { ReplyLength } from "./requests.ts";

interface Deferred {
  send(connection: ClientConnection): void;
  fail(error: unknown): void;
}

/**
 * Sends lines to a server, and opens a connection when it has none, if `mayConnect`. It never
 * resends.
 */
export class ClientLink {
  isClosed = false;
  /** It was closed because the server was lost, and not by the user. */
  private isAbandoned = false;
  private readonly settings: ClientSettings;
  private readonly mayConnect: boolean;
  private connection: ClientConnection | undefined;
  private opening: Promise<void> | undefined = undefined;
  /** Lines that wait for the connection, in order. */
  private deferred: Deferred[] = [];

  constructor(settings: ClientSettings, mayConnect: boolean, connection?: ClientConnection) {
    this.settings = settings;
    this.mayConnect = mayConnect;
    this.connection = connection;
  }

  send(line: string, replyLength: ReplyLength, olderLine?: string): Promise<string[]> {
    return this.use((connection) => connection.send(line, replyLength, 0, olderLine));
  }

  /** Calls `work` after all earlier calls, with a connection that can be used if one can be had. */
  use<Result>(work: (connection: ClientConnection) => Promise<Result>): Promise<Result> {
    const { connection } = this;
    if (this.isClosed) {
      const error = new ConnectionError(`the connection to ${this.settings.address} is closed`);
      return rejectNextTurn(this.isAbandoned ? error : markFailure(error, "closed"));
    }
    if (connection?.isUsable || (connection && !this.mayConnect)) return work(connection);
    this.opening ??= this.open();
    return new Promise((resolve, fail) => {
      this.deferred.push({ send: (opened) => resolve(work(opened)), fail });
    });
  }

  /** Refuses further lines, waits for the replies that are due, and disconnects. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.opening;
    await this.connection?.close();
  }

  /** As `close`, but ends a wait that is under way. */
  abandon(): Promise<void> {
    this.isAbandoned = true;
    this.connection?.halfClose();
    return this.close();
  }

  private async open(): Promise<void> {
    try {
      const connection = await ClientConnection.open(this.settings, "utf8");
      this.connection = connection;
      for (const { send } of this.deferred) send(connection);
    } catch (error) {
      for (const { fail } of this.deferred) fail(error);
    }
    this.deferred = [];
    this.opening = undefined;
  }
}
