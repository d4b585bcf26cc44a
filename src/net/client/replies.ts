// The replies that our own client accepts.

import { STAT_NAMES } from "../wire/dialects.ts";
import type { ReplyLength } from "./connection.ts";
import { ReplyError } from "./errors.ts";

const NONE = "+-1";

/** A reply of `length` lines that starts like this, or else one error line. */
function expecting(firstLine: RegExp, length = 1): ReplyLength {
  // A bare "-1" is not an error: it is the classic dialect's "none".
  return (line) => (firstLine.test(line) ? length : /^-(?!1$)/.test(line) ? 1 : 0);
}

export const OK_REPLY = expecting(/^\+OK$/);
export const ITEM_REPLY = expecting(/^\+./s);
export const SCORE_REPLY = expecting(/^\+-?\d+$/);
export const STATS_REPLY = expecting(/^\+INFO$/, 1 + STAT_NAMES.length);
export const FOUND_REPLY = expecting(/^\+[01]$/);
export const ENTRY_REPLY = expecting(/^\+(-1|\S+ -?\d+)$/);
export const LEASE_REPLY = expecting(/^\+(-1|\S+ -?\d+ \S+)$/);

/** Gives `undefined` for "none", and throws for an error. */
export function readValue([line]: string[]): string | undefined {
  if (line.startsWith("-")) throw new ReplyError(line.slice(1));
  return line === NONE ? undefined : line.slice(1);
}
