// What the script and its caller agree on.

/** One call to the script: an operation and its arguments. */
export type Call =
  | readonly ["update", item: string, half: string, otherHalf: string]
  | readonly ["set" | "setnx", item: string, score: string, delayMs: string]
  | readonly ["score" | "remove" | "revive", item: string]
  | readonly ["take", ...Terms]
  | readonly ["listen", ...Terms, waiter: string, waitMs: string]
  | readonly ["leave", waiter: string]
  | readonly ["ack" | "fail" | "keep", token: string]
  | readonly ["list", state: string, limit: string]
  | readonly ["release" | "extend", token: string, ms: string]
  | readonly ["next" | "peek" | "stats" | "counts"];

/** The calls that change no entry. */
export const READS: readonly Call[0][] = ["peek", "score", "stats", "counts", "list"];

/** The calls that settle or extend a lease. Their first argument is its token. */
export const LEASE_CALLS: readonly Call[0][] = ["ack", "release", "extend", "fail"];

/** A lease stays open for at least this long after a call on it was put off by a backlog. */
export const LEASE_GRACE_MS = 5000;

/** The most entries in one list. Redis serves nobody else while the script builds it. */
export const MOST_LISTED = 50_000;

/**
 * The terms of a lease, whose token will begin with `secret`. An empty secret asks for a pop
 * instead.
 */
export type Terms = readonly [leaseMs: string, maxAttempts: string, secret: string];

/** The first character of a call's reply. The rest is text, so no number is rounded on its way. */
export const Reply = {
  value: "+",
  none: "_",
  later: "?",
  outOfRange: ">",
  full: "#",
  refused: "-",
} as const;

/** The error code for keys that the script will not touch. */
export const BAD_KEYS = "BADQUEUE";

/** The error code for a run that was given only the plain keys, of a queue that may use more. */
export const MORE_KEYS = "MOREKEYS";

/** The error code for a batch that came after its deadline. Redis's time follows it. */
export const LATE = "LATEBATCH";

/** The error code for a run that did not start its calls, because too many entries were due. */
export const BEHIND = "CATCHINGUP";

/**
 * Follows the replies of a run, before Redis's time, if the next run needs only the `PLAIN_KEYS`.
 */
export const PLAIN = "plain";

/** The first word of a notification: `news <ready> <served> <due> <waiter>...`. */
export const NOTIFICATION_PREFIX = "news";

/**
 * A waiter checks the queue at least this often, in case a failover lost a notification, or a
 * writer has no permission to send one.
 */
export const LONGEST_WAIT_MS = 10_000;

/**
 * How many more waiters a notification names than there are entries, in case some do not respond.
 */
export const BACKUP_WAITERS = 7;
