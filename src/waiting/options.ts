import { badArgument, checkCount, checkOptionNames } from "../api/errors.ts";
import { isSignal, throwIfAborted } from "./signals.ts";

export interface PopAsyncOptions {
  /** How long to wait. The default is for ever. */
  timeoutMs?: number | undefined;
  /** Rejects the promise with the signal's reason. The call then takes and adds nothing. */
  signal?: AbortSignal | undefined;
}

export interface DelayOptions {
  /** The entry does not pop before this time has passed. The default is 0, and less means 0. */
  delayMs?: number | undefined;
}

export interface LeaseOptions extends PopAsyncOptions {
  /** The entry comes back after this time, unless the lease is acknowledged or extended. */
  leaseMs: number;
  /** The entry is dead if it comes back after being leased this often. The default is no limit. */
  maxAttempts?: number | undefined;
}

/** The checked options of a lease. With no limit, `maxAttempts` is `Infinity`. */
export interface LeaseTerms {
  readonly leaseMs: number;
  readonly maxAttempts: number;
}

/** The checked options of a call that waits. */
export interface WaitOptions {
  readonly timeoutMs: number;
  readonly signal: AbortSignal | undefined;
}

const FOR_EVER: WaitOptions = { timeoutMs: Infinity, signal: undefined };
const POP_OPTIONS = ["timeoutMs", "signal"];
const LEASE_OPTIONS = ["leaseMs", "maxAttempts", "timeoutMs", "signal"];
const DELAY_OPTIONS = ["delayMs"];

export function checkTimeout(timeoutMs: unknown = Infinity): number {
  if (typeof timeoutMs === "number" && timeoutMs >= 0) return timeoutMs;
  throw badArgument("timeoutMs", timeoutMs, "a number, 0 or more", "number");
}

/** Throws the signal's reason, if it is aborted already. */
export function checkWaitOptions(
  options: PopAsyncOptions | undefined,
  allowed: readonly string[] = POP_OPTIONS,
): WaitOptions {
  if (options === undefined) return FOR_EVER;
  // A bare signal has no own properties, and would otherwise pass for no options.
  if (isSignal(options)) throw badArgument("options", options, "{ signal }");
  checkOptionNames(options, allowed);
  const { signal } = options;
  if (signal !== undefined && !isSignal(signal)) {
    throw badArgument("signal", signal, "an AbortSignal");
  }
  const timeoutMs = checkTimeout(options.timeoutMs);
  throwIfAborted(signal);
  return { timeoutMs, signal };
}

export function checkLeaseOptions(options: LeaseOptions): LeaseTerms & WaitOptions {
  const { timeoutMs, signal } = checkWaitOptions(options, LEASE_OPTIONS);
  const leaseMs = checkLeaseMs(options?.leaseMs);
  const { maxAttempts = Infinity } = options;
  if (maxAttempts !== Infinity) checkCount("maxAttempts", maxAttempts, 1);
  return { leaseMs, maxAttempts, timeoutMs, signal };
}

export function checkLeaseMs(leaseMs: unknown): number {
  if (Number.isFinite(leaseMs) && (leaseMs as number) > 0) return leaseMs as number;
  throw badArgument("leaseMs", leaseMs, "a finite number above 0", "number");
}

/** Gives `delayMs`. */
export function checkDelay(
  options: DelayOptions | undefined,
  allowed: readonly string[] = DELAY_OPTIONS,
): number {
  if (options === undefined) return 0;
  checkOptionNames(options, allowed);
  const { delayMs = 0 } = options;
  if (Number.isFinite(delayMs)) return Math.max(delayMs, 0);
  throw badArgument("delayMs", delayMs, "a finite number", "number");
}
