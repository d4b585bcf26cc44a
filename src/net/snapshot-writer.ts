import { messageOf } from "./errors.ts";
import type { MemoryStore } from "./memory-store.ts";
import { prepareToReplace, replaceFile } from "./replace-file.ts";

/** Clients are served between one batch and the next. */
const BATCH_ENTRIES = 2048;

/** Keeps a snapshot file up to date with a store, one write at a time. */
export class SnapshotWriter {
  private readonly path: string;
  private readonly store: MemoryStore;
  private savedRevision: number | undefined;
  private lastSave: Promise<void> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;

  constructor(path: string, store: MemoryStore) {
    this.path = path;
    this.store = store;
  }

  /** Finds a path that cannot be written now, rather than when there are entries to lose. */
  async prepare(): Promise<void> {
    try {
      await prepareToReplace(this.path);
    } catch (cause) {
      throw new Error(`cannot write ${this.path}: ${messageOf(cause)}`, { cause });
    }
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
    const saved = this.lastSave.then(() => this.writeIfChanged());
    this.lastSave = saved.catch(() => {});
    return saved;
  }

  /** Stops the timer and saves for the last time. */
  close(): Promise<void> {
    clearInterval(this.timer);
    return this.save();
  }

  private async writeIfChanged(): Promise<void> {
    const { revision } = this.store;
    if (revision === this.savedRevision) return;
    try {
      await replaceFile(this.path, this.text());
    } catch (cause) {
      const message = `cannot write ${this.path}: ${messageOf(cause)}. The last snapshot is kept`;
      throw new Error(message, { cause });
    }
    this.savedRevision = revision;
  }

  private *text(): Generator<string> {
    for (const { items, scores } of this.store.batches(BATCH_ENTRIES)) {
      let lines = "";
      for (let index = 0; index < items.length; index++) {
        lines += `${items[index]} ${scores[index]}\n`;
      }
      yield lines;
    }
  }
}
