// Waits on a remote queue for a client that may go away. An entry can arrive just after it has, so
// each comes on a lease: whatever then fails, the entry goes back.
import type { JobQueue, RemoteLease } from "../../remote/remote-queue.ts";

const DELIVERY_MS = 30_000;

/** An entry that is there already is given whatever the signal says, as the server's own queue does. */
export async function leaseRemotely(
  queue: JobQueue,
  leaseMs: number,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<RemoteLease | undefined> {
  const atOnce = await queue.lease({ leaseMs, timeoutMs: 0 });
  if (atOnce !== undefined) return atOnce;
  const lease = await queue.lease({ leaseMs, timeoutMs, signal });
  if (!signal.aborted) return lease;
  await lease?.release();
  return undefined;
}

export async function takeRemotely(
  queue: JobQueue,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<[item: string, score: bigint] | undefined> {
  const lease = await leaseRemotely(queue, DELIVERY_MS, timeoutMs, signal);
  return (await lease?.ack()) && lease ? [lease.item, lease.score] : undefined;
}
