/** The `KEYS` and `ARGV` of one run of a script. */
export interface ScriptInput {
  keys: string[];
  arguments: string[];
}

/** A client of one package or another, as a queue sees it. */
export interface Driver {
  /** The user's client, which queues may share. */
  readonly client: object;
  /** Whether it may send a command again by itself, after it has lost the answer. */
  readonly mayResend: boolean;
  /**
   * Unless it is usable, a client would queue a command until it reconnects, so we fail the call
   * instead.
   */
  state(): "usable" | "closed" | "not connected";
  /** `signal` withdraws a command that has not been sent, where the package can. */
  evalSha(sha1: string, input: ScriptInput, signal: AbortSignal): Promise<unknown>;
  eval(source: string, input: ScriptInput, signal: AbortSignal): Promise<unknown>;
  /** The database that the client has selected by now, if that can be found out. Never rejects. */
  database(): Promise<number | undefined>;
  /** Starts a connection like the client's own, for a command that blocks. */
  openListener(database: number | undefined): Listener;
}

/** In place of a reply: the connection broke and is back, and the listener is of no more use. */
export const RECONNECTED: unique symbol = Symbol("reconnected");

export interface Listener {
  /** Gives `RECONNECTED`, or the package's reply to `XREAD`: an entry after this id, or `null`. */
  read(key: string, id: string, blockMs: number): Promise<unknown>;
  close(): void;
}
