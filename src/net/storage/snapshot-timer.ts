import type { MemoryStore } from "./memory-store.ts";
import type { SnapshotWriter } from "./snapshot-writer.ts";

/** A journal within both of these is read again in about a second, whatever the queue's size. */
const LEAST_JOURNAL_BYTES = 16 << 20;
const LEAST_OUTDATED = 400_000;
/** An outdated line takes twice as long to load as an entry, and more come during the snapshot. */
const OUTDATED_AN_ENTRY = 0.5;
const LONGEST_RETRY_SECONDS = 60;

/** Decides when a snapshot is written without being asked for. */
export class SnapshotTimer {
  private readonly store: MemoryStore;
  private readonly snapshots: SnapshotWriter;
  private readonly save: () => Promise<void>;
  private readonly onError: (error: Error) => void;
  private timers: NodeJS.Timeout[] = [];
  private isSaving = false;
  /** The times in the files are wrong until the next snapshot. */
  private wasClockSet = false;
  private retrySeconds = 0;
  private secondsToRetry = 0;

  constructor(
    store: MemoryStore,
    snapshots: SnapshotWriter,
    save: () => Promise<void>,
    onError: (error: Error) => void,
  ) {
    this.store = store;
    this.snapshots = snapshots;
    this.save = save;
    this.onError = onError;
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
      bytes > Math.max(LEAST_JOURNAL_BYTES, snapshots.fingerprint.bytes) ||
      snapshots.outdatedLines > Math.max(LEAST_OUTDATED, OUTDATED_AN_ENTRY * store.size);
    if (isOutgrown && this.secondsToRetry === 0) void this.trySave();
  }

  private tick(): void {
    const { journal } = this.store.books;
    if (journal === undefined) return;
    void journal.tick();
    if (this.store.followClock()) this.wasClockSet = true;
    if (this.secondsToRetry > 0 && --this.secondsToRetry > 0) return;
    // A snapshot may free the room that the journal lacks.
    if (this.wasClockSet || journal.isInTrouble || journal.isDeleted) void this.trySave();
  }

  private async trySave(): Promise<void> {
    if (this.isSaving || this.timers.length === 0) return;
    const { wasClockSet } = this;
    this.isSaving = true;
    this.wasClockSet = false;
    try {
      await this.save();
      this.retrySeconds = 0;
    } catch (error) {
      this.wasClockSet ||= wasClockSet;
      this.retrySeconds = Math.min(2 * this.retrySeconds || 1, LONGEST_RETRY_SECONDS);
      this.onError(error as Error);
    } finally {
      this.secondsToRetry = this.retrySeconds;
      this.isSaving = false;
    }
  }
}
