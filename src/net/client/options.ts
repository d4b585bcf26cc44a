import { badArgument, checkOptionNames } from "../../api/errors.ts";
import type { Lenient } from "../../api/lenient.ts";
import { checkInteger, checkSecret, checkText } from "../../remote/checks.ts";
import { LONGEST_TIMER_MS } from "../../waiting/timer.ts";
import { DEFAULT_HOST, DEFAULT_PORT, formatAddress } from "../wire/sockets.ts";

/** The options of `connect`. */
export interface ConnectOptions {
  /** Default `"127.0.0.1"`. */
  host?: string;
  /** Default 8002. */
  port?: number;
  /** The longest wait for the connection, and then for each next reply. Default 10,000. */
  timeoutMs?: number;
  /** The server's password. */
  password?: string;
  /** `true`, or options for `connect` of `node:tls`, such as `ca`. The server is verified. */
  tls?: boolean | object;
  /** After a lost connection, the next call makes a new one. Nothing is sent twice. Default `false`. */
  reconnect?: boolean;
}

/** Checked options, with the defaults filled in. */
export interface ClientSettings {
  readonly host: string;
  readonly port: number;
  readonly address: string;
  readonly timeoutMs: number;
  readonly password: string | undefined;
  readonly tls: object | undefined;
  readonly reconnect: boolean;
}

/** Longer than a server's wait for Redis, so that its error reply arrives first. */
export const DEFAULT_CLIENT_TIMEOUT_MS = 10_000;

export function resolveConnectOptions(options: Lenient<ConnectOptions>): ClientSettings {
  checkOptionNames(options, ["host", "port", "timeoutMs", "password", "tls", "reconnect"]);
  const {
    host = DEFAULT_HOST,
    port = DEFAULT_PORT,
    timeoutMs = DEFAULT_CLIENT_TIMEOUT_MS,
  } = options;
  const { password, tls = false, reconnect = false } = options;
  if (typeof reconnect !== "boolean") throw badArgument("reconnect", reconnect, "true or false");
  if (typeof tls !== "boolean" && (typeof tls !== "object" || tls === null)) {
    throw new TypeError("tls must be true, false or an object of options");
  }
  return {
    host: checkText("host", host),
    port: checkInteger("port", port, 1, 65535),
    address: formatAddress(host, port),
    timeoutMs: checkInteger("timeoutMs", timeoutMs, 1, LONGEST_TIMER_MS),
    password: password === undefined ? undefined : checkSecret("password", password),
    tls: tls === true ? {} : tls || undefined,
    reconnect,
  };
}
