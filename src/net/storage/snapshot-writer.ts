import { stat } from "node:fs/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Fingerprint } from "./fingerprint.ts";
import type { Cut } from "./journal.ts";
import type { MemoryStore } from "./memory-store.ts";
import { replaceFile } from "./replace-file.ts";
import { SnapshotText } from "./snapshot-format.ts";

/** Clients are served between one batch and the next. */
const BATCH_ENTRIES = 1024;
/** Busy clients get fewer turns, or the journal would outgrow the snapshot before that was done. */
const ENTRIES_A_CHANGE = 8;
const MOST_BATCHES_A_TURN = 8;
const CHUNK_BYTES = 256 * 1024;

/** Writes a store's snapshot, and drops from its journal what that then holds. One call at a time. */
export class SnapshotWriter {
  /** Of the snapshot that was last read or written. */
  fingerprint: Fingerprint;
  private readonly path: string;
  private readonly store: MemoryStore;
  /** The revision and the file that the last write left. */
  private saved: string | undefined;
  /** How many outdated lines the snapshots so far have left out. */
  private droppedLines = 0;

  constructor(path: string, store: MemoryStore, fingerprint: Fingerprint) {
    this.path = path;
    this.store = store;
    this.fingerprint = fingerprint;
  }

  /** About how many lines a start would now read beyond one for each entry. */
  get outdatedLines(): number {
    return this.store.books.revision - this.store.size - this.droppedLines;
  }

  async writeIfChanged(): Promise<void> {
    const { books } = this.store;
    const { journal } = books;
    const identity = await this.fileIdentity();
    this.store.followClock();
    const { revision } = books;
    let cut: Cut | undefined;
    let outdated = 0;
    const onMoment = (): void => {
      cut = journal?.cut();
      outdated = this.outdatedLines;
    };
    if (this.saved === `${revision} ${identity}`) {
      onMoment();
    } else {
      const fingerprint = new Fingerprint();
      await replaceFile(this.path, fingerprint.of(this.chunks(onMoment)), async () => {
        await journal?.mark(cut as Cut, `${fingerprint}`);
      });
      this.fingerprint = fingerprint;
      this.saved = `${revision} ${await this.fileIdentity()}`;
    }
    await journal?.trim(cut as Cut, `${this.fingerprint}`);
    this.droppedLines += outdated;
  }

  /** Changes if the file is deleted, replaced or edited. */
  private async fileIdentity(): Promise<string> {
    const file = await stat(this.path).catch(() => undefined);
    // No two absences are the same, so that a missing file is always written.
    return file ? `${file.ino} ${file.size} ${file.mtimeMs}` : `none at ${performance.now()}`;
  }

  /** Calls `onMoment` at the moment that the snapshot shows. */
  private async *chunks(onMoment: () => void): AsyncGenerator<Buffer> {
    const { store } = this;
    const text = new SnapshotText();
    for (const _step of store.prepareBatches()) await nextTurn();
    onMoment();
    let batchesLeft = 1;
    for (const batch of store.batches(BATCH_ENTRIES)) {
      text.add(batch);
      const isFull = text.out.length >= CHUNK_BYTES;
      if (--batchesLeft > 0 && !isFull) continue;
      const { revision } = store.books;
      if (isFull) yield text.out.take();
      else await nextTurn();
      const owed = (ENTRIES_A_CHANGE * (store.books.revision - revision)) / BATCH_ENTRIES;
      batchesLeft = Math.min(owed, MOST_BATCHES_A_TURN);
    }
    yield text.out.take();
  }
}
