import type { BigIntStats } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../../remote/errors.ts";
import type { Dialect } from "../wire/dialects.ts";
import { isSameVersion, statsOf } from "./file-identity.ts";
import { FileLock } from "./file-lock.ts";
import { type Fsync, Journal } from "./journal.ts";
import { JournalLocation } from "./journal-location.ts";
import { type FoundJournal, replayJournal } from "./journal-reader.ts";
import { recoverJournal } from "./journal-recovery.ts";
import type { MemoryStore } from "./memory-store.ts";
import { prepareToReplace } from "./replace-file.ts";
import { resolvePath } from "./resolve-path.ts";
import { SnapshotFile } from "./snapshot-file.ts";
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
  readonly location: JournalLocation;
  readonly found: FoundJournal;
}

/** Keeps a store in its snapshot and its journal, from the start of a server to its stop. */
export class StoreFiles {
  /** Resolved once, so that neither a new working folder nor a changed link leads to another file. */
  private readonly path: string;
  private readonly store: MemoryStore;
  private readonly settings: FileSettings;
  private readonly lock: FileLock;
  private loaded!: Loaded;
  private timer: SnapshotTimer | undefined;
  private hasEnded = false;
  /**
   * Set once the lock is released: the stats of the files that this server may have left at its two
   * paths.
   */
  private left: (BigIntStats | undefined)[] | undefined;
  private lastWork: Promise<unknown> = Promise.resolve();

  constructor(path: string, store: MemoryStore, settings: FileSettings) {
    try {
      this.path = resolvePath(path);
    } catch (cause) {
      throw writeError(path, cause);
    }
    this.store = store;
    this.settings = settings;
    this.lock = new FileLock(this.path);
  }

  /** Takes the lock and fills the store. It changes no file. */
  async load(): Promise<void> {
    const { path, store } = this;
    const { dialect } = this.settings;
    await this.explaining(() => this.lock.take());
    const loader = store.startLoading();
    const stats = statsOf(path);
    const fingerprint = await loadSnapshot(path, loader, dialect);
    const location = new JournalLocation(path);
    const found = await replayJournal(location.path, `${fingerprint}`, loader, dialect);
    const file = new SnapshotFile(path, stats, fingerprint, this.onSetAside);
    this.loaded = { loader, location, found, snapshots: new SnapshotWriter(file, store) };
  }

  /**
   * No client may run before this call. It finds a path that cannot be written now, rather than when
   * there are entries to lose.
   */
  async start(): Promise<void> {
    const { loader, location, found, snapshots } = this.loaded;
    const { journal, syncSeconds, onWarning, onError } = this.settings;
    const timer = new SnapshotTimer(this.store, snapshots, {
      save: () => this.save(),
      findChange: () => this.serially(() => this.findChange()),
      onWarning,
      onError,
    });
    this.timer = timer;
    await this.explaining(async () => {
      this.takeOverJournal(timer);
      loader.finish();
      await this.serially(() => prepareToReplace(this.path));
    });
    if (!journal && found.kind === "replayed") {
      await this.save();
      location.remove();
    }
    timer.start(syncSeconds);
  }

  /** Resolves once every change made before this call is in the snapshot. */
  save(): Promise<void> {
    return this.serially(async () => {
      if (this.hasEnded) return;
      if (this.left === undefined) return this.write();
      // Only a last save that failed is tried again after `close`.
      await this.explaining(() => this.lockAgain());
      await this.writeLast();
    });
  }

  /** Saves for the last time, and gives the lock back. */
  close(): Promise<void> {
    this.timer?.stop();
    return this.serially(() => this.writeLast());
  }

  /** For a start that failed. */
  abandon(): Promise<void> {
    this.timer?.stop();
    this.hasEnded = true;
    return this.serially(() => this.release());
  }

  private takeOverJournal(timer: SnapshotTimer): void {
    const { location, found, snapshots } = this.loaded;
    const { fsync, onWarning, onError } = this.settings;
    const warning = recoverJournal(location, found, this.path);
    if (warning !== undefined) onWarning(warning);
    if (!this.settings.journal) return;
    const onGrown = (bytes: number): void => timer.onJournalGrown(bytes);
    const owner = { onGrown, onSetAside: this.onSetAside, onError };
    const journal = new Journal(location, `${snapshots.file.fingerprint}`, fsync, owner);
    this.store.observer.journal = journal;
    journal.open(found.kind === "replayed" ? found : undefined);
  }

  private readonly onSetAside = (path: string): void => {
    this.settings.onWarning(
      `a file that another program wrote was in the way, and is kept as ${path}`,
    );
  };

  private async findChange(): Promise<string | undefined> {
    const { location, snapshots } = this.loaded;
    const folder = dirname(this.path);
    if (this.left !== undefined) return undefined;
    if (statsOf(folder) === undefined) return `the folder ${folder} is missing`;
    if (!(await this.lock.isHeld())) return `the lock on ${this.path} was lost`;
    if (!(await snapshots.file.isIntact())) return `${this.path} was moved or changed`;
    if (this.store.observer.journal?.isIntact === false)
      return `${location.path} was moved or changed`;
    return undefined;
  }

  private write(): Promise<void> {
    return this.explaining(async () => {
      await this.lock.take();
      await this.loaded.snapshots.writeIfChanged();
    }, ". The last snapshot is kept");
  }

  private async writeLast(): Promise<void> {
    await this.write().finally(() => this.release());
    this.hasEnded = true;
  }

  /** Another server may have come and gone since `close`, and what it stored is newer. */
  private async lockAgain(): Promise<void> {
    await this.lock.take();
    const isOurs = (found: BigIntStats | undefined): boolean =>
      found === undefined || (this.left ?? []).some((ours) => isSameVersion(found, ours));
    if (this.statsOfBoth().every(isOurs)) return;
    await this.lock.release();
    throw new Error("it has changed since close(), so another server may have used it");
  }

  private statsOfBoth(): (BigIntStats | undefined)[] {
    return [statsOf(this.path), statsOf(this.loaded.location.path)];
  }

  private async release(): Promise<void> {
    const { journal } = this.store.observer;
    await journal?.close();
    this.left = [];
    if (!this.hasEnded) {
      this.left.push(this.loaded.snapshots.file.stats, journal?.left);
      if (await this.lock.isHeld()) this.left.push(...this.statsOfBoth());
    }
    await this.lock.release();
  }

  private serially<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = this.lastWork.then(work);
    this.lastWork = done.catch(() => {});
    return done;
  }

  private async explaining(work: () => Promise<void>, more = ""): Promise<void> {
    try {
      await work();
    } catch (cause) {
      throw writeError(this.path, cause, more);
    }
  }
}

function writeError(path: string, cause: unknown, more = ""): Error {
  return new Error(`cannot write ${path}: ${messageOf(cause)}${more}`, { cause });
}
