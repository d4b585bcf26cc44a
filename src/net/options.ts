// Option checks and defaults that the server and the client share.
import { describe } from "../errors.ts";

/** Loopback, because the protocols have no authentication. */
export const DEFAULT_HOST = "127.0.0.1";
/** The port of both original daemons. */
export const DEFAULT_PORT = 8002;
/** Node fires a timer with a longer delay at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** Gives `value` back if it is an integer in the range, and throws if not. */
export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) {
    return value;
  }
  const message = `${name} must be an integer from ${min} to ${max}, got ${describe(value)}`;
  throw typeof value === "number" ? new RangeError(message) : new TypeError(message);
}

/** Gives `value` back if it is text, and throws if not. To Node, an empty host is every interface. */
export function checkText(name: string, value: unknown): string {
  if (typeof value === "string" && value !== "") return value;
  throw new TypeError(`${name} must be a non-empty string, got ${describe(value)}`);
}

/** `host:port`, with an IPv6 address in brackets. */
export function formatAddress(host: string, port: number): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}
