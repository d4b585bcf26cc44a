import { stat } from "node:fs/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "../../remote/errors.ts";
import { lockFile, type Unlock } from "./file-lock.ts";
import type { MemoryStore } from "./memory-store.ts";
import { prepareToReplace, replaceFile } from "./replace-file.ts";
import { snapshotText } from "./snapshot-format.ts";

/** Clients are served between one batch and the next. */
const BATCH_ENTRIES = 1024;

/** Keeps a snapshot file up to date with a store, one write at a time. */
export class SnapshotWriter {
  private readonly path: string;
  private readonly store: MemoryStore;
  /** The revision and the file that the last save left. */
  private saved: string | undefined;
  private unlock: Unlock | undefined;
  private hasEnded = false;
  private lastSave: Promise<void> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;

  constructor(path: string, store: MemoryStore) {
    this.path = path;
    this.store = store;
  }

  /** Comes before the file is read, which another server could still change. */
  async lock(): Promise<void> {
    this.unlock = await this.explaining(lockFile(this.path));
  }

  async release(): Promise<void> {
    const { unlock } = this;
    this.unlock = undefined;
    await unlock?.();
  }

  /** Finds a path that cannot be written now, rather than when there are entries to lose. */
  prepare(): Promise<void> {
    return this.explaining(prepareToReplace(this.path));
  }

  /** Saves at this interval, skipping a turn while the save before it still runs. */
  startTimer(seconds: number, onError: (error: Error) => void): void {
    let saving = false;
    this.timer = setInterval(async () => {
      if (saving) return;
      saving = true;
      await this.save().catch(onError);
      saving = false;
    }, seconds * 1000);
  }

  /** Resolves once every change made before this call is on disk. */
  save(): Promise<void> {
    return this.inTurn(async () => {
      if (this.unlock !== undefined) return this.writeIfChanged();
      // After `close`, the file may be another server's. Only a last save that failed is tried again.
      if (this.hasEnded) return;
      await this.lock();
      await this.writeLast();
    });
  }

  /** Stops the timer, saves for the last time, and gives the lock back. */
  close(): Promise<void> {
    clearInterval(this.timer);
    return this.inTurn(() => this.writeLast());
  }

  private async writeLast(): Promise<void> {
    await this.writeIfChanged().finally(() => this.release());
    this.hasEnded = true;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.lastSave.then(work);
    this.lastSave = done.catch(() => {});
    return done;
  }

  private async writeIfChanged(): Promise<void> {
    const { revision } = this.store;
    if (this.saved === `${revision} ${await this.fileIdentity()}`) return;
    await this.explaining(replaceFile(this.path, this.text()), ". The last snapshot is kept");
    this.saved = `${revision} ${await this.fileIdentity()}`;
  }

  /** Changes if the file is deleted, replaced or edited. */
  private async fileIdentity(): Promise<string> {
    const file = await stat(this.path).catch(() => undefined);
    // No two absences are the same, so that a missing file is always written.
    return file ? `${file.ino} ${file.size} ${file.mtimeMs}` : `none at ${performance.now()}`;
  }

  private async *text(): AsyncGenerator<string> {
    for (const _step of this.store.prepareBatches()) await nextTurn();
    for (const text of snapshotText(this.store.batches(BATCH_ENTRIES))) {
      if (text === "") await nextTurn();
      else yield text;
    }
  }

  private async explaining<Result>(work: Promise<Result>, more: string = ""): Promise<Result> {
    try {
      return await work;
    } catch (cause) {
      throw new Error(`cannot write ${this.path}: ${messageOf(cause)}${more}`, { cause });
    }
  }
}
