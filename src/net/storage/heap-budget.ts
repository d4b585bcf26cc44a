import { getHeapStatistics } from "node:v8";
import { resourceLimits } from "node:worker_threads";

const MIB = 2 ** 20;
/** A lease also has a token, two objects and places in two Maps. */
const LEASE_BYTES = 256;

/** An upper estimate of the JS heap that an entry takes, with its share of a snapshot's copy. */
function bytesFor(item: string): number {
  return 128 + 2 * item.length;
}

/**
 * V8's `heap_size_limit` includes the young generation, which holds no long-lived data and may be
 * most of that limit. So the configured size of the old generation is used, if it is lower.
 */
function oldSpaceLimit(): number {
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  const flag = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const mebibytes = Number(flag) || resourceLimits?.maxOldGenerationSizeMb || Infinity;
  return Math.min(mebibytes * MIB, getHeapStatistics().heap_size_limit);
}

/** Running out of JS heap would end the process, so a store refuses work before that. */
export class HeapBudget {
  private readonly limit = oldSpaceLimit();
  /**
   * Higher than anything that a server with this heap can save, so that every such file loads
   * again.
   */
  private readonly loadLimit = getHeapStatistics().heap_size_limit * (3 / 4);
  private used = 0;
  /**
   * `used` when the current snapshot began. It may keep those entries alive after they are removed.
   */
  private usedAtSnapshot = 0;
  private freedSinceSnapshot = 0;

  get entriesThatFit(): number {
    return (this.loadLimit - this.used) / bytesFor("");
  }

  get isOverloaded(): boolean {
    return this.used > this.loadLimit;
  }

  hasRoomFor(item: string): boolean {
    const used = this.used + bytesFor(item);
    const lingering = Math.min(this.freedSinceSnapshot, this.usedAtSnapshot);
    return used <= this.limit / 2 && used + lingering <= this.limit * (2 / 3);
  }

  /** Leases have room of their own, so that a full queue can be worked off. */
  hasRoomForLease(): boolean {
    return this.used + LEASE_BYTES <= this.limit * (5 / 8);
  }

  countEntry(item: string, change: 1 | -1): void {
    this.used += change * bytesFor(item);
    if (change < 0) this.freedSinceSnapshot += bytesFor(item);
  }

  countLease(change: 1 | -1): void {
    this.used += change * LEASE_BYTES;
  }

  startSnapshot(): void {
    this.usedAtSnapshot = this.used;
    this.freedSinceSnapshot = 0;
  }

  endSnapshot(): void {
    this.usedAtSnapshot = 0;
  }
}
