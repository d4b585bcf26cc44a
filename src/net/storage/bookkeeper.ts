import { randomUUID } from "node:crypto";
import type { Keeper } from "../../async/keeper.ts";
import type { Remains } from "../../async/loan.ts";
import type { PriorityQueue } from "../../index.ts";
import { SavableQueue } from "../../internal/index.ts";
import { HeapBudget } from "./heap-budget.ts";
import type { Journal } from "./journal.ts";
import * as records from "./records.ts";
import { ScoreCounter } from "./score-counter.ts";
import type { StoreLoan } from "./store-types.ts";
import { WallClock } from "./wall-clock.ts";

/** Hears of every change to a store's entries, and keeps its figures, tokens and journal in step. */
export class Bookkeeper implements Keeper<string, bigint> {
  /** Counts the changes, each line that was loaded among them. */
  revision = 0;
  journal: Journal | undefined = undefined;
  readonly loans = new Map<string, StoreLoan>();
  readonly pools = new ScoreCounter();
  readonly heap = new HeapBudget();
  readonly clock = new WallClock();

  makeQueue<Key, Value>(options: object): PriorityQueue<Key, Value> {
    return new SavableQueue(options);
  }

  beforeChange(item: string): void {
    this.journal?.makeRoom(records.mostBytesOfChange(item));
  }

  beforeDue(item: string): void {
    this.journal?.beforeUnclaimed(records.mostBytesOfChange(item));
  }

  onReady(item: string, previous: bigint | undefined, score: bigint): void {
    if (previous !== undefined) this.pools.remove(previous);
    this.pools.add(score);
    this.revision++;
    if (this.journal) records.writeReady(this.journal.out(), item, score);
  }

  onNotReady(score: bigint): void {
    this.pools.remove(score);
  }

  onDelayed(item: string, score: bigint, time: number | undefined): void {
    this.revision++;
    const until = time === undefined ? undefined : this.clock.toUnix(time);
    if (this.journal) records.writeDelayed(this.journal.out(), item, score, until);
  }

  onAttempts(item: string, attempts: number): void {
    if (this.journal) records.writeAttempts(this.journal.out(), item, attempts);
  }

  onDead(item: string, remains: Remains<bigint>): void {
    if (this.journal) records.writeDead(this.journal.out(), item, remains);
  }

  onGone(item: string): void {
    this.revision++;
    if (this.journal) records.writeGone(this.journal.out(), item);
  }

  onCount(item: string, change: 1 | -1): void {
    this.heap.countEntry(item, change);
  }

  onLoanStart(loan: StoreLoan, time: number): void {
    loan.token ||= randomUUID();
    this.loans.set(loan.token, loan);
    this.heap.countLease(1);
    this.onLoanHeld(loan, time);
  }

  onLoanHeld(loan: StoreLoan, time: number): void {
    this.revision++;
    if (this.journal) records.writeLeased(this.journal.out(), loan, this.clock.toUnix(time));
  }

  onLoanEnd(loan: StoreLoan): void {
    this.loans.delete(loan.token);
    this.heap.countLease(-1);
    this.revision++;
    if (this.journal) records.writeEnded(this.journal.out(), loan.token);
  }
}
