import { hideState, stateOf } from "../api/hidden-state.ts";
import { checkDelay, checkLeaseMs, type DelayOptions } from "../waiting/options.ts";
import type { AsyncCore } from "./async-core.ts";
import type { Loan } from "./loan.ts";

/** An entry that is out of its queue for a time. Each method gives `false` if that has ended. */
export interface Lease<Item = unknown, Score = number> {
  readonly item: Item;
  readonly score: Score;
  /** How often this entry has been leased, this time included. */
  readonly attempts: number;
  /** The work is done: the entry is gone for good. */
  ack(): boolean;
  /** Puts the entry back with its score, as the newest of its equals. */
  release(options?: DelayOptions): boolean;
  /** Makes the lease end `leaseMs` from now. */
  extend(leaseMs: number): boolean;
  /** Makes the entry dead at once. */
  fail(): boolean;
}

interface State {
  readonly core: AsyncCore<unknown, unknown>;
  readonly loan: Loan<unknown, unknown>;
}

export class LocalLease<Item, Score> implements Lease<Item, Score> {
  readonly item: Item;
  readonly score: Score;
  readonly attempts: number;

  constructor(core: AsyncCore<Item, Score>, loan: Loan<Item, Score>) {
    this.item = loan.item;
    this.score = loan.score;
    this.attempts = loan.attempts;
    hideState(this, { core, loan });
  }

  get [Symbol.toStringTag](): string {
    return "Lease";
  }

  ack(): boolean {
    const { core, loan } = stateOf<State>(this);
    return core.ack(loan);
  }

  release(options?: DelayOptions): boolean {
    const { core, loan } = stateOf<State>(this);
    return core.release(loan, checkDelay(options));
  }

  extend(leaseMs: number): boolean {
    const { core, loan } = stateOf<State>(this);
    return core.extend(loan, checkLeaseMs(leaseMs));
  }

  fail(): boolean {
    const { core, loan } = stateOf<State>(this);
    return core.fail(loan);
  }
}
