import type { MemoryStore } from "./memory-store.ts";
import type { SnapshotWriter } from "./snapshot-writer.ts";

/** A journal within both of these is read again in about a second, whatever the queue's size. */
const LEAST_JOURNAL_BYTES = 16 << 20;
const LEAST_OUTDATED = 400_000;
/** An outdated line takes twice as long to load as an entry, and more come during the snapshot. */
const OUTDATED_AN_ENTRY = 0.5;
const LONGEST_RETRY_SECONDS = 60;

export interface TimerOwner {
  save(): Promise<void>;
  /** Says what is no longer as the server left it, if anything. */
  findChange(): Promise<string | undefined>;
  onWarning(text: string): void;
  onError(error: Error): void;
}

/** Decides when a snapshot is written without being asked for. */
export class SnapshotTimer {
  private readonly store: MemoryStore;
  private readonly snapshots: SnapshotWriter;
  private readonly owner: TimerOwner;
  private timers: NodeJS.Timeout[] = [];
  private isSaving = false;
  private isChecking = false;
  /** The change to the files that has been reported, and not yet repaired by a snapshot. */
  private change: string | undefined;
  /** The times in the files are wrong until the next snapshot. */
  private wasClockSet = false;
  private retrySeconds = 0;
  private secondsToRetry = 0;

  constructor(store: MemoryStore, snapshots: SnapshotWriter, owner: TimerOwner) {
    this.store = store;
    this.snapshots = snapshots;
    this.owner = owner;
  }

  start(syncSeconds: number): void {
    this.timers.push(setInterval(() => this.tick(), 1000).unref());
    if (syncSeconds > 0) this.timers.push(setInterval(() => this.trySave(), syncSeconds * 1000));
  }

  stop(): void {
    for (const timer of this.timers.splice(0)) clearInterval(timer);
  }

  onJournalGrown(bytes: number): void {
    const { store, snapshots } = this;
    const isOutgrown =
      bytes > Math.max(LEAST_JOURNAL_BYTES, snapshots.file.fingerprint.bytes) ||
      snapshots.outdatedLines > Math.max(LEAST_OUTDATED, OUTDATED_AN_ENTRY * store.size);
    if (isOutgrown && this.secondsToRetry === 0) void this.trySave();
  }

  private tick(): void {
    const { journal } = this.store.observer;
    if (this.secondsToRetry > 0) this.secondsToRetry--;
    void this.checkFiles();
    if (journal === undefined) return;
    void journal.tick();
    if (this.store.followClock()) this.wasClockSet = true;
    // A snapshot may free the room that the journal lacks.
    if (this.secondsToRetry === 0 && (this.wasClockSet || journal.isInTrouble)) void this.trySave();
  }

  /** A snapshot puts every file right, since the whole queue is in memory. */
  private async checkFiles(): Promise<void> {
    if (this.isChecking) return;
    this.isChecking = true;
    const change = await this.owner.findChange();
    this.isChecking = false;
    const isNew = change !== this.change;
    this.change = change;
    if (change === undefined) return;
    if (isNew) this.owner.onWarning(`${change}, so the queue is saved again`);
    // What made the last try fail may be over, as when a missing folder is back.
    if (isNew || this.secondsToRetry === 0) await this.trySave();
  }

  private async trySave(): Promise<void> {
    if (this.isSaving || this.timers.length === 0) return;
    const { wasClockSet } = this;
    this.isSaving = true;
    this.wasClockSet = false;
    try {
      await this.owner.save();
      this.change = undefined;
      this.retrySeconds = 0;
    } catch (error) {
      this.wasClockSet ||= wasClockSet;
      this.retrySeconds = Math.min(2 * this.retrySeconds || 1, LONGEST_RETRY_SECONDS);
      this.owner.onError(error as Error);
    } finally {
      this.secondsToRetry = this.retrySeconds;
      this.isSaving = false;
    }
  }
}
