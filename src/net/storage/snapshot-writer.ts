import { setImmediate as nextTurn } from "node:timers/promises";
import type { Checkpoint } from "./journal.ts";
import type { MemoryStore } from "./memory-store.ts";
import type { SnapshotFile } from "./snapshot-file.ts";
import { SnapshotText } from "./snapshot-format.ts";

/** Clients are served between one batch and the next. */
const BATCH_ENTRIES = 1024;
/**
 * For each change that clients make, this many entries are written before they are served again.
 * Otherwise the journal could outgrow the snapshot before that was done.
 */
const ENTRIES_A_CHANGE = 8;
const MOST_BATCHES_A_TURN = 8;
const CHUNK_BYTES = 256 * 1024;

/** Writes a store's snapshot, and drops from its journal what that then holds. One call at a time. */
export class SnapshotWriter {
  readonly file: SnapshotFile;
  private readonly store: MemoryStore;
  private savedRevision: number | undefined;
  /** How many outdated lines the snapshots so far have left out. */
  private droppedLines = 0;

  constructor(file: SnapshotFile, store: MemoryStore) {
    this.file = file;
    this.store = store;
  }

  /** About how many lines a start would now read beyond one for each entry. */
  get outdatedLines(): number {
    return this.store.observer.revision - this.store.size - this.droppedLines;
  }

  async writeIfChanged(): Promise<void> {
    const { observer } = this.store;
    const { journal } = observer;
    const { file } = this;
    const isIntact = await file.isIntact();
    this.store.followClock();
    const { revision } = observer;
    let checkpoint: Checkpoint | undefined;
    let outdated = 0;
    const onCheckpoint = (): void => {
      checkpoint = journal?.checkpoint();
      outdated = this.outdatedLines;
    };
    if (isIntact && this.savedRevision === revision) {
      onCheckpoint();
    } else {
      this.savedRevision = undefined;
      await file.replace(this.chunks(onCheckpoint), async (fingerprint) => {
        await journal?.mark(checkpoint as Checkpoint, `${fingerprint}`);
      });
      this.savedRevision = revision;
    }
    await journal?.trim(checkpoint as Checkpoint, `${file.fingerprint}`);
    this.droppedLines += outdated;
  }

  /** Calls `onCheckpoint` at the moment that the snapshot shows. */
  private async *chunks(onCheckpoint: () => void): AsyncGenerator<Buffer> {
    const { store } = this;
    const text = new SnapshotText();
    for (const _step of store.prepareBatches()) await nextTurn();
    onCheckpoint();
    let batchesLeft = 1;
    for (const batch of store.batches(BATCH_ENTRIES)) {
      text.add(batch);
      const isFull = text.out.length >= CHUNK_BYTES;
      if (--batchesLeft > 0 && !isFull) continue;
      const { revision } = store.observer;
      if (isFull) yield text.out.take();
      else await nextTurn();
      const owed = (ENTRIES_A_CHANGE * (store.observer.revision - revision)) / BATCH_ENTRIES;
      batchesLeft = Math.min(owed, MOST_BATCHES_A_TURN);
    }
    yield text.out.take();
  }
}
