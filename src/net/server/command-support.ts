// Which commands a queue that was given to the server can run.
import type { JobQueueClient, RemoteQueue } from "../../remote/remote-queue.ts";
import type { Verb } from "../wire/dialects.ts";
import type { Command } from "./command-parser.ts";

/** What each of our own verbs needs of a queue, and a plain `RemoteQueue` lacks. */
const JOB_METHODS: Partial<Record<Verb, keyof JobQueueClient>> = {
  set: "push",
  setnx: "pushIfAbsent",
  remove: "remove",
  take: "popAsync",
  lease: "lease",
  claim: "lease",
  ack: "ack",
  release: "release",
  extend: "extend",
};

/**
 * What `RemoteJobQueue` adds, each named as its verb. Only all four show that a queue heeds
 * `maxAttempts`, and that a `fail` or a `list` of its own means what we mean.
 */
const ATTEMPT_METHODS: readonly string[] = ["fail", "counts", "list", "revive"];

/** Says why the queue cannot run the command, if it cannot. */
export function whyUnsupported(
  queue: RemoteQueue,
  { verb, maxAttempts }: Command,
): string | undefined {
  const needed = JOB_METHODS[verb];
  if (needed !== undefined && !has(queue, needed)) {
    return `This server's queue has no ${needed} method`;
  }
  const isLimited = maxAttempts !== Infinity;
  if (!isLimited && !ATTEMPT_METHODS.includes(verb)) return undefined;
  const missing = ATTEMPT_METHODS.filter((method) => !has(queue, method));
  if (missing.length === 0) return undefined;
  const feature = isLimited ? "maxAttempts" : verb;
  return `This server's queue does not support ${feature}: it lacks the methods ${missing.join(", ")}`;
}

function has(queue: RemoteQueue, method: string): boolean {
  return typeof Reflect.get(queue, method) === "function";
}
