// The replies that our own client accepts.

import { markFailure } from "../../waiting/failures.ts";
import { NONE, STAT_NAMES } from "../wire/dialects.ts";
import { ReplyError } from "./errors.ts";
import { type ReplyLength, UNKNOWN_COMMAND } from "./requests.ts";

/** A bare "-1" is not an error: it is the classic dialect's "none". */
const ERROR = /^-(?!1$)/;

/** The server does not accept the command or the client. Any other error is trouble that may pass. */
const REJECTION = /^-(Invalid|ERROR|Authentication required|Line too long|This server's queue)/;

/** A reply of `length` lines that starts like this, or else one error line. */
function expecting(firstLine: RegExp, length = 1): ReplyLength {
  return (line) => (firstLine.test(line) ? length : +ERROR.test(line));
}

export const OK_REPLY = expecting(/^\+OK$/);
export const ITEM_REPLY = expecting(/^\+./s);
export const SCORE_REPLY = expecting(/^\+-?\d+$/);
export const STATS_REPLY = expecting(/^\+INFO$/, 1 + STAT_NAMES.length);
export const FOUND_REPLY = expecting(/^\+[01]$/);
export const ENTRY_REPLY = expecting(/^\+(-1|\S+ -?\d+)$/);
export const LEASE_REPLY = expecting(/^\+(-1|\S+ -?\d+ \S+( \d+)?)$/);
export const COUNTS_REPLY = expecting(/^\+ready:\d+ delayed:\d+ leased:\d+ dead:\d+$/);
/** The first line says how many follow. */
export const LIST_REPLY: ReplyLength = (line) =>
  /^\+\d+$/.test(line) ? 1 + Number(line) : +ERROR.test(line);

/** Gives `undefined` for "none", and throws for an error. */
export function readValue([line]: string[]): string | undefined {
  if (!line.startsWith("-")) return line === NONE ? undefined : line.slice(1);
  const error = new ReplyError(line.slice(1));
  throw REJECTION.test(line) ? error : markFailure(error, "transient");
}

/** As `readValue`, for a call that an older server does not know. */
export function readNewerValue(feature: string, reply: string[]): string | undefined {
  if (reply[0] !== UNKNOWN_COMMAND) return readValue(reply);
  throw new ReplyError(`The server does not support ${feature}: upgrade it to this release`);
}
