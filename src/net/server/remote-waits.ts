// Waits on a remote queue for a client that may disconnect. An entry can arrive just after the
// client has gone, so even a pop takes a lease first. Whatever fails then, the entry returns to the
// queue.
import type { RemoteJobLease, RemoteJobQueue } from "../../remote/remote-queue.ts";
import type { LeaseOptions } from "../../waiting/options.ts";

const DELIVERY_MS = 30_000;

/** An entry that is there already is given whatever the signal says, as the server's own queue does. */
export async function leaseRemotely(
  queue: RemoteJobQueue,
  terms: Pick<LeaseOptions, "leaseMs" | "maxAttempts">,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<RemoteJobLease | undefined> {
  const atOnce = await queue.lease({ ...terms, timeoutMs: 0 });
  if (atOnce !== undefined) return atOnce;
  const lease = await queue.lease({ ...terms, timeoutMs, signal });
  if (lease === undefined || !signal.aborted) return lease;
  // Releasing a last attempt would make the job dead, and a client that only half-closed can still
  // run it.
  if (lease.attempts >= (terms.maxAttempts ?? Infinity)) return lease;
  await lease.release();
  return undefined;
}

export async function takeRemotely(
  queue: RemoteJobQueue,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<[item: string, score: bigint] | undefined> {
  const lease = await leaseRemotely(queue, { leaseMs: DELIVERY_MS }, timeoutMs, signal);
  return (await lease?.ack()) && lease ? [lease.item, lease.score] : undefined;
}
