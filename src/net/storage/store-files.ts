import { messageOf } from "../../remote/errors.ts";
import type { Dialect } from "../wire/dialects.ts";
import { lockFile, type Unlock } from "./file-lock.ts";
import { type Fsync, Journal } from "./journal.ts";
import { JournalPlace } from "./journal-place.ts";
import { type FoundJournal, replayJournal } from "./journal-reader.ts";
import type { MemoryStore } from "./memory-store.ts";
import { followLinks, prepareToReplace } from "./replace-file.ts";
import { loadSnapshot } from "./snapshot-reader.ts";
import { SnapshotTimer } from "./snapshot-timer.ts";
import { SnapshotWriter } from "./snapshot-writer.ts";
import type { StoreLoader } from "./store-loader.ts";

export interface FileSettings {
  readonly dialect: Dialect;
  readonly syncSeconds: number;
  readonly journal: boolean;
  readonly fsync: Fsync;
  readonly onWarning: (text: string) => void;
  readonly onError: (error: Error) => void;
}

/** What `load` read, and `start` goes on from. */
interface Loaded {
  readonly loader: StoreLoader;
  readonly snapshots: SnapshotWriter;
  readonly place: JournalPlace;
  readonly found: FoundJournal;
}

/** Keeps a store in its snapshot and its journal, from the start of a server to its stop. */
export class StoreFiles {
  private readonly path: string;
  private readonly store: MemoryStore;
  private readonly settings: FileSettings;
  private loaded!: Loaded;
  private timer: SnapshotTimer | undefined;
  private unlock: Unlock | undefined;
  private hasEnded = false;
  private lastWork: Promise<void> = Promise.resolve();

  constructor(path: string, store: MemoryStore, settings: FileSettings) {
    this.path = path;
    this.store = store;
    this.settings = settings;
  }

  /** Takes the lock and fills the store. It changes no file. */
  async load(): Promise<void> {
    const { path, store } = this;
    const { dialect } = this.settings;
    await this.lock();
    const loader = store.startLoading();
    const fingerprint = await loadSnapshot(path, loader, dialect);
    const place = new JournalPlace(await followLinks(path));
    const found = await replayJournal(place.path, `${fingerprint}`, loader, dialect);
    this.loaded = { loader, place, found, snapshots: new SnapshotWriter(path, store, fingerprint) };
  }

  /**
   * No client may run before this call. It finds a path that cannot be written now, rather than when
   * there are entries to lose.
   */
  async start(): Promise<void> {
    const { loader, place, found, snapshots } = this.loaded;
    const { journal, syncSeconds, onError } = this.settings;
    const timer = new SnapshotTimer(this.store, snapshots, () => this.save(), onError);
    this.timer = timer;
    await this.explaining(async () => {
      this.takeOverJournal(timer);
      loader.finish();
      await this.inTurn(() => prepareToReplace(this.path));
    });
    if (!journal && found.kind === "replayed") {
      await this.save();
      place.remove();
    }
    timer.start(syncSeconds);
  }

  /** Resolves once every change made before this call is in the snapshot. */
  save(): Promise<void> {
    return this.inTurn(async () => {
      if (this.unlock !== undefined) return this.write();
      // After `close`, the file may be another server's. Only a last save that failed is tried again.
      if (this.hasEnded) return;
      await this.lock();
      await this.writeLast();
    });
  }

  /** Saves for the last time, and gives the lock back. */
  close(): Promise<void> {
    this.timer?.stop();
    return this.inTurn(() => this.writeLast());
  }

  /** For a start that failed. */
  abandon(): Promise<void> {
    this.timer?.stop();
    this.hasEnded = true;
    return this.inTurn(() => this.release());
  }

  private takeOverJournal(timer: SnapshotTimer): void {
    const { place, found, snapshots } = this.loaded;
    const { fsync, onWarning, onError } = this.settings;
    if (found.kind === "empty") place.remove();
    if (found.kind === "foreign") {
      const fate = `It was not applied, and is kept as ${place.setAside()}`;
      onWarning(`the journal ${place.path} belongs to another snapshot than ${this.path}. ${fate}`);
    }
    if (found.kind === "headless") {
      const fate = `It was not applied, and is kept as ${place.setAside()}`;
      onWarning(`the journal ${place.path} begins with a hole, as after a power cut. ${fate}`);
    }
    if (found.kind === "replayed" && found.end === "hole") {
      const fate = `The writes from there on were dropped. A copy is kept as ${place.copyAside()}`;
      onWarning(
        `the journal ${place.path} has a hole after byte ${found.bytes}, as after a power cut. ${fate}`,
      );
    }
    if (found.kind === "replayed" && found.end === "torn") {
      onWarning(`dropped an unfinished write from byte ${found.bytes} of ${place.path}`);
    }
    if (!this.settings.journal) return;
    const onGrown = (bytes: number): void => timer.onJournalGrown(bytes);
    const journal = new Journal(place, `${snapshots.fingerprint}`, fsync, { onGrown, onError });
    this.store.books.journal = journal;
    journal.open(found.kind === "replayed" ? found : undefined);
  }

  private write(): Promise<void> {
    const { snapshots } = this.loaded;
    return this.explaining(() => snapshots.writeIfChanged(), ". The last snapshot is kept");
  }

  private async writeLast(): Promise<void> {
    await this.write().finally(() => this.release());
    this.hasEnded = true;
  }

  private async lock(): Promise<void> {
    this.unlock = await this.explaining(() => lockFile(this.path));
  }

  private async release(): Promise<void> {
    const { unlock } = this;
    this.unlock = undefined;
    await this.store.books.journal?.close();
    await unlock?.();
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.lastWork.then(work);
    this.lastWork = done.catch(() => {});
    return done;
  }

  private async explaining<Result>(work: () => Promise<Result>, more = ""): Promise<Result> {
    try {
      return await work();
    } catch (cause) {
      throw new Error(`cannot write ${this.path}: ${messageOf(cause)}${more}`, { cause });
    }
  }
}
