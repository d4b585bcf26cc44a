import { checkOptionNames, describe } from "../../api/errors.ts";
import type { Lenient } from "../../api/lenient.ts";
import { checkInteger, checkSecret, checkText } from "../../remote/checks.ts";
import type { RemoteQueue } from "../../remote/remote-queue.ts";
import { LONGEST_TIMER_MS } from "../../waiting/timer.ts";
import { FSYNCS, type Fsync } from "../storage/journal.ts";
import { DIALECTS, type Dialect, type DialectName } from "../wire/dialects.ts";
import { LONGEST_LINE } from "../wire/line-splitter.ts";
import { printable } from "../wire/printable.ts";
import { DEFAULT_HOST, DEFAULT_PORT } from "../wire/sockets.ts";

/** The options of `createServer`. */
export interface ServerOptions {
  /** The address to listen on. Default `"127.0.0.1"`. */
  host?: string;
  /** Default 8002; 0 takes a free port. */
  port?: number;
  /** The protocol to speak. Default `"pqueue"`. */
  dialect?: DialectName;
  /** The longest command in bytes, without its line ending. Default 4096. */
  maxLineLength?: number;
  /** How many clients may be connected at once. Default 1024. */
  maxConnections?: number;
  /** How many entries the queue may hold. Default 10,000,000; at most 2²⁴. */
  maxEntries?: number;
  /** A snapshot file: loaded at the start, and written on a timer and by `close()`. */
  file?: string;
  /** Seconds between snapshots; 0 turns the timer off. Default 60. */
  syncSeconds?: number;
  /** Whether each write goes to a journal beside `file` before its reply. Default `true`. */
  journal?: boolean;
  /**
   * When the journal reaches the disk: before each reply, once a second (default), or when the
   * system decides.
   */
  fsync?: Fsync;
  /** Serves this queue, such as a `RedisQueue`, and keeps none itself. The caller closes it. */
  queue?: RemoteQueue;
  /** Clients must send it with `AUTH` first. Only the `pqueue` dialect has that command. */
  password?: string;
  /** Options for `createServer` of `node:tls`, such as `key` and `cert`. Clients must then use TLS. */
  tls?: object;
  /** Is told of risks, such as a server open to all or a journal set aside. Default: stderr. */
  onWarning?: (text: string) => void;
  /** Is told of trouble that the server survives, such as a failed snapshot. Default: stderr. */
  onError?: (error: Error) => void;
  /** Is given a line for each connection and each command. */
  onDebug?: (line: string) => void;
}

/** The default and the range of each numeric option. */
export const SERVER_NUMBERS = {
  port: { preset: DEFAULT_PORT, min: 0, max: 65535 },
  maxLineLength: { preset: 4096, min: 16, max: LONGEST_LINE },
  maxConnections: { preset: 1024, min: 1, max: 2 ** 20 },
  // The most strings that a PriorityQueue holds.
  maxEntries: { preset: 10_000_000, min: 1, max: 2 ** 24 },
  syncSeconds: { preset: 60, min: 0, max: Math.floor(LONGEST_TIMER_MS / 1000) },
};

/** The name of a numeric option. */
export type NumberOption = keyof typeof SERVER_NUMBERS;

/** Checked options, with the defaults filled in. */
export interface ServerSettings extends Record<NumberOption, number> {
  host: string;
  dialect: Dialect;
  file: string | undefined;
  journal: boolean;
  fsync: Fsync;
  queue: RemoteQueue | undefined;
  password: string | undefined;
  tls: object | undefined;
  onWarning: (text: string) => void;
  onError: (error: Error) => void;
  onDebug: ((line: string) => void) | undefined;
}

const OTHER_OPTIONS = [
  "host",
  "dialect",
  "file",
  "journal",
  "fsync",
  "queue",
  "password",
  "tls",
  "onWarning",
  "onError",
  "onDebug",
];
const QUEUE_METHODS = ["update", "next", "peek", "score", "stats"] as const;

/** Gives the dialect that `value` names, and throws if there is none. */
export function checkDialect(name: string, value: unknown): Dialect {
  const dialect = Object.values(DIALECTS).find((candidate) => candidate.name === value);
  if (dialect) return dialect;
  const names = Object.keys(DIALECTS).join(", ");
  throw new RangeError(`${name} must be one of ${names}, got ${describe(value)}`);
}

/** Gives `value` if it is a setting of `fsync`, and throws if not. */
export function checkFsync(name: string, value: unknown): Fsync {
  if (FSYNCS.includes(value as Fsync)) return value as Fsync;
  throw new RangeError(`${name} must be one of ${FSYNCS.join(", ")}, got ${describe(value)}`);
}

/** Checks the options, alone and together. */
export function resolveServerOptions(options: Lenient<ServerOptions>): ServerSettings {
  checkOptionNames(options, [...OTHER_OPTIONS, ...Object.keys(SERVER_NUMBERS)]);
  const { host = DEFAULT_HOST, dialect = "pqueue", file, queue, onError, onDebug } = options;
  const { password, tls, onWarning, journal = true, fsync = "second" } = options;
  if (typeof journal !== "boolean") {
    throw new TypeError(`journal must be true or false, got ${describe(journal)}`);
  }
  for (const [name, callback] of Object.entries({ onWarning, onError, onDebug })) {
    if (callback !== undefined && typeof callback !== "function") {
      throw new TypeError(`${name} must be a function, got ${describe(callback)}`);
    }
  }
  if (queue !== undefined) {
    if (QUEUE_METHODS.some((method) => typeof queue?.[method] !== "function")) {
      throw new TypeError(`queue must be a RemoteQueue, got ${describe(queue)}`);
    }
    if (file !== undefined || options.maxEntries !== undefined) {
      throw new TypeError("file and maxEntries cannot be used with queue, which holds the entries");
    }
  }
  const number = (name: NumberOption): number => {
    const { preset, min, max } = SERVER_NUMBERS[name];
    return options[name] === undefined ? preset : checkInteger(name, options[name], min, max);
  };
  const settings: ServerSettings = {
    host: checkText("host", host),
    port: number("port"),
    dialect: checkDialect("dialect", dialect),
    maxLineLength: number("maxLineLength"),
    maxConnections: number("maxConnections"),
    maxEntries: number("maxEntries"),
    file: file === undefined ? undefined : checkText("file", file),
    syncSeconds: number("syncSeconds"),
    journal,
    fsync: checkFsync("fsync", fsync),
    queue,
    password: password === undefined ? undefined : checkSecret("password", password),
    tls: tls === undefined ? undefined : checkTls(tls),
    onWarning: onWarning ?? ((text) => toStderr(`warning: ${text}`)),
    onError: onError ?? ((error) => toStderr(error.message)),
    onDebug,
  };
  for (const name of ["syncSeconds", "fsync", "journal"] as const) {
    if (file !== undefined || options[name] === undefined || options[name] === false) continue;
    throw new TypeError(`${name} needs file: without one, nothing is saved`);
  }
  if (!journal && options.fsync !== undefined) {
    throw new TypeError("fsync cannot be used with journal: false, since it syncs the journal");
  }
  if (password !== undefined && dialect !== "pqueue") {
    throw new TypeError(`a password needs the pqueue dialect: ${dialect} has no AUTH command`);
  }
  return settings;
}

function checkTls(tls: unknown): object {
  const { key, cert, pfx, SNICallback, pskCallback } = Object(tls);
  if ((key && cert) || pfx || SNICallback || pskCallback) return tls as object;
  throw new TypeError("tls must be an object with a key and a cert");
}

function toStderr(text: string): void {
  console.error(`wasm-pqueue: ${printable(text)}`);
}
