import { parseArgs } from "node:util";
import type { ConnectOptions } from "../net/client/options.ts";
import {
  checkDialect,
  checkFsync,
  type NumberOption,
  SERVER_NUMBERS,
  type ServerOptions,
} from "../net/server/options.ts";
import { checkInteger, checkText } from "../remote/checks.ts";
import { messageOf } from "../remote/errors.ts";
import { LONGEST_TIMER_MS } from "../waiting/timer.ts";

import { readFlagFile, readPassword } from "./access.ts";

/** The command line is wrong. */
export class UsageError extends Error {}

/** What the flags of `serve` ask for. */
export interface ServeFlags {
  options: ServerOptions;
  redis: { url: string; name: string } | undefined;
  debug: boolean;
}

/** What the flags of `client` ask for. */
export interface ClientFlags {
  options: ConnectOptions;
  debug: boolean;
}

const COMMON_FLAGS = {
  host: { type: "string" },
  port: { type: "string", short: "p" },
  "password-file": { type: "string" },
  debug: { type: "boolean", short: "d", default: false },
} as const;

const SERVE_FLAGS = {
  ...COMMON_FLAGS,
  dialect: { type: "string", default: "pqueue" },
  file: { type: "string", short: "f" },
  sync: { type: "string", short: "s" },
  fsync: { type: "string" },
  "no-journal": { type: "boolean" },
  redis: { type: "string" },
  queue: { type: "string" },
  "tls-cert": { type: "string" },
  "tls-key": { type: "string" },
  "max-line-length": { type: "string" },
  "max-connections": { type: "string" },
  "max-entries": { type: "string" },
} as const;

const CLIENT_FLAGS = {
  ...COMMON_FLAGS,
  timeout: { type: "string" },
  tls: { type: "boolean" },
  "tls-ca": { type: "string" },
} as const;

/** Reads the flags of `serve`, or throws a `UsageError` that names the one at fault. */
export function parseServeFlags(args: string[]): ServeFlags {
  return reportingUsage(() => {
    const { values } = parseArgs({ args, options: SERVE_FLAGS });
    const number = (
      flag: Exclude<keyof typeof values, "debug" | "no-journal">,
      option: NumberOption,
    ) => integer(`--${flag}`, values[flag], SERVER_NUMBERS[option].min, SERVER_NUMBERS[option].max);
    const options: ServerOptions = {
      host: text("--host", values.host),
      port: number("port", "port"),
      dialect: checkDialect("--dialect", values.dialect).name,
      file: text("--file", values.file),
      syncSeconds: number("sync", "syncSeconds"),
      journal: values["no-journal"] ? false : undefined,
      fsync: values.fsync === undefined ? undefined : checkFsync("--fsync", values.fsync),
      maxLineLength: number("max-line-length", "maxLineLength"),
      maxConnections: number("max-connections", "maxConnections"),
      maxEntries: number("max-entries", "maxEntries"),
      password: readPassword(values["password-file"]),
      tls: serverTls(values["tls-cert"], values["tls-key"]),
    };
    const redis = redisTarget(values.redis, text("--queue", values.queue));
    if (redis && options.file !== undefined) {
      throw new Error("--file cannot be used with --redis, which stores the queue itself");
    }
    for (const flag of ["sync", "fsync"] as const) {
      if (values[flag] === undefined || options.file !== undefined) continue;
      throw new Error(`--${flag} needs --file PATH: without one, nothing is saved`);
    }
    if (options.fsync !== undefined && options.journal === false) {
      throw new Error("--fsync cannot be used with --no-journal, since it syncs the journal");
    }
    if (options.password !== undefined && options.dialect !== "pqueue") {
      throw new Error(`a password needs --dialect pqueue: ${options.dialect} has no AUTH command`);
    }
    return { options, redis, debug: values.debug };
  });
}

/** Reads the flags of `client`, or throws a `UsageError` that names the one at fault. */
export function parseClientFlags(args: string[]): ClientFlags {
  return reportingUsage(() => {
    const { values } = parseArgs({ args, options: CLIENT_FLAGS });
    const seconds = integer("--timeout", values.timeout, 1, Math.floor(LONGEST_TIMER_MS / 1000));
    const ca = values["tls-ca"];
    const options: ConnectOptions = {
      host: text("--host", values.host),
      port: integer("--port", values.port, 1, SERVER_NUMBERS.port.max),
      timeoutMs: seconds === undefined ? undefined : seconds * 1000,
      password: readPassword(values["password-file"]),
      tls: ca === undefined ? values.tls : { ca: readFlagFile("--tls-ca", ca) },
    };
    return { options, debug: values.debug };
  });
}

function reportingUsage<T>(parse: () => T): T {
  try {
    return parse();
  } catch (cause) {
    throw new UsageError(messageOf(cause), { cause });
  }
}

function text(flag: string, value: string | undefined): string | undefined {
  return value === undefined ? undefined : checkText(flag, value);
}

function integer(
  flag: string,
  value: string | undefined,
  min: number,
  max: number,
): number | undefined {
  if (value === undefined) return undefined;
  // Number() alone would take "", "1e3" and "0x10".
  return checkInteger(flag, /^-?\d+$/.test(value) ? Number(value) : value, min, max);
}

function serverTls(cert: string | undefined, key: string | undefined): object | undefined {
  if (cert === undefined && key === undefined) return undefined;
  if (cert === undefined || key === undefined)
    throw new Error("--tls-cert and --tls-key go together");
  return { cert: readFlagFile("--tls-cert", cert), key: readFlagFile("--tls-key", key) };
}

function redisTarget(url: string | undefined, name: string | undefined): ServeFlags["redis"] {
  if (url === undefined && name === undefined) return undefined;
  if (url === undefined) throw new Error("--queue needs --redis URL");
  if (name === undefined) throw new Error("--redis needs --queue NAME");
  // The value is not repeated, since it may hold a password.
  if (!/^rediss?:\/\/./.test(url) || !URL.canParse(url)) {
    throw new Error("--redis must be a URL such as redis://127.0.0.1:6379 or rediss://host");
  }
  const { pathname, username, password } = new URL(url);
  if (!/^\/?\d*$/.test(pathname)) {
    throw new Error(
      "the path of the --redis URL must be a database number; --queue names the queue",
    );
  }
  try {
    decodeURIComponent(`${username}:${password}`);
  } catch {
    throw new Error("a % in the user or password of the --redis URL must be written %25");
  }
  return { url, name };
}
