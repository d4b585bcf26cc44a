import { hideState, stateOf } from "../api/hidden-state.ts";
import { checkDelay, checkLeaseMs, type DelayOptions } from "../waiting/options.ts";
import type { AsyncCore } from "./async-core.ts";
import type { LeaseRecord } from "./lease-record.ts";

/**
 * An entry that a worker has for a limited time. Each method gives `false` if the lease has ended.
 */
export interface Lease<Item = unknown, Score = number> {
  readonly item: Item;
  readonly score: Score;
  /** How often this entry has been leased, this time included. */
  readonly attempts: number;
  /** The work is done: the entry is gone for good. */
  ack(): boolean;
  /** Puts the entry back with its score, as the newest of the entries with that score. */
  release(options?: DelayOptions): boolean;
  /** Makes the lease end `leaseMs` from now. */
  extend(leaseMs: number): boolean;
  /** Makes the entry dead at once. */
  fail(): boolean;
}

interface State {
  readonly core: AsyncCore<unknown, unknown>;
  readonly record: LeaseRecord<unknown, unknown>;
}

export class LocalLease<Item, Score> implements Lease<Item, Score> {
  readonly item: Item;
  readonly score: Score;
  readonly attempts: number;

  constructor(core: AsyncCore<Item, Score>, record: LeaseRecord<Item, Score>) {
    this.item = record.item;
    this.score = record.score;
    this.attempts = record.attempts;
    hideState(this, { core, record });
  }

  get [Symbol.toStringTag](): string {
    return "Lease";
  }

  ack(): boolean {
    const { core, record } = stateOf<State>(this);
    return core.ack(record);
  }

  release(options?: DelayOptions): boolean {
    const { core, record } = stateOf<State>(this);
    return core.release(record, checkDelay(options));
  }

  extend(leaseMs: number): boolean {
    const { core, record } = stateOf<State>(this);
    return core.extend(record, checkLeaseMs(leaseMs));
  }

  fail(): boolean {
    const { core, record } = stateOf<State>(this);
    return core.fail(record);
  }
}
