import { type BigIntStats, rmSync } from "node:fs";
import { messageOf } from "../../remote/errors.ts";
import {
  HEADER_BYTES,
  type JournalEnd,
  journalStart,
  type Mark,
  sealFrame,
  writeMark,
} from "./frames.ts";
import type { JournalFile } from "./journal-file.ts";
import type { JournalLocation } from "./journal-location.ts";
import { LineBuffer } from "./line-buffer.ts";

/** When the journal reaches the disk: before each reply, once a second, or when the system likes. */
export type Fsync = "always" | "second" | "never";
export const FSYNCS: readonly Fsync[] = ["always", "second", "never"];

/** A turn of the event loop with more records than this writes several frames. */
const FULL_FRAME_BYTES = 256 * 1024;
/** Keeps a full disk from filling the log. */
const REPORT_INTERVAL_MS = 10_000;

/** The point in the journal at which a snapshot was taken. */
export interface Checkpoint {
  readonly lastFrame: number;
  /** A byte position, on the same scale as `Journal.written`. */
  readonly position: number;
}

export interface JournalOwner {
  /** After each write, with the file's size. */
  onGrown(bytes: number): void;
  /** Another program's file was in the journal's place, and now has this path. */
  onSetAside(path: string): void;
  onError(error: Error): void;
}

/**
 * Gathers the records of one turn of the event loop, and writes them together. A change is made in
 * memory before its record is written. So room on the disk is reserved before the change, and on a
 * full disk the change is refused and nothing has to be undone. The file exists only while it has
 * records that the snapshot lacks.
 */
export class Journal {
  /** While it is set, replies must wait for it. It gives `false` if they must never be sent. */
  pending: Promise<boolean> | undefined = undefined;
  /** Whether the last try to write failed. */
  isInTrouble = false;
  /** The stats of the file that `close` left for the next start. */
  left: BigIntStats | undefined = undefined;

  private readonly location: JournalLocation;
  private readonly fsync: Fsync;
  private readonly owner: JournalOwner;
  private readonly buffer = new LineBuffer();
  private file: JournalFile | undefined = undefined;
  /** What a new file would begin with. */
  private base: Mark;
  /** Where in the buffer the frame begins that is still open. */
  private frameStart: number | undefined = undefined;
  private lastFrame = 0;
  /**
   * The number of the last frame that has records and not a mark, and of the last such frame in the
   * file.
   */
  private lastRecords = 0;
  private lastRecordsWritten = 0;
  /** How many bytes have ever left the buffer. */
  private written = 0;
  private hasClaimedRoom = false;
  private isSynced = true;
  private isFinishingSyncs = false;
  private reportedAt: number = -Infinity;
  /** The system may drop what it failed to sync, so only a snapshot makes the file good again. */
  private syncFailure: unknown = undefined;

  constructor(location: JournalLocation, fingerprint: string, fsync: Fsync, owner: JournalOwner) {
    this.location = location;
    this.base = { fingerprint, lastFrame: 0 };
    this.fsync = fsync;
    this.owner = owner;
  }

  /** Writes to a file that was deleted, renamed or emptied still work, but no start would find them. */
  get isIntact(): boolean {
    return this.file?.isWholeAt(this.location.path) ?? true;
  }

  /** Goes on with the file that a crash left, if there is one. */
  open(left: JournalEnd | undefined): void {
    this.location.open();
    if (left === undefined) return;
    this.file = this.location.reopen(left.bytes);
    this.lastFrame = left.lastFrame;
    this.isSynced = false;
  }

  /**
   * Call this before a change that a client will get a reply to. Throws if `bytes` more cannot be
   * written.
   */
  makeRoom(bytes: number): void {
    if (this.buffer.length > FULL_FRAME_BYTES) this.tryToWrite();
    const needed = this.buffer.length + HEADER_BYTES + bytes;
    if (this.hasClaimedRoom && this.file?.hasRoom(needed)) return;
    try {
      if (this.syncFailure !== undefined) throw this.syncFailure;
      this.openFile().claimRoom(needed);
    } catch (cause) {
      this.report(cause);
      const code = (cause as NodeJS.ErrnoException).code ?? messageOf(cause);
      throw new Error(`The journal cannot be written (${code}), so nothing was changed`, { cause });
    }
    this.isInTrouble = false;
    this.hasClaimedRoom = true;
    this.pending ??= new Promise((resolve) => setImmediate(() => resolve(this.endTurn())));
  }

  /**
   * The buffer to write a record to. A record with no reserved room, as when a delay ends, stays in
   * the buffer for as long as the disk is full.
   */
  out(): LineBuffer {
    if (this.frameStart === undefined) {
      this.frameStart = this.buffer.length;
      this.lastRecords = this.lastFrame + 1;
      this.buffer.skip(HEADER_BYTES);
      if (this.pending === undefined) setImmediate(() => this.tryToWrite());
    }
    return this.buffer;
  }

  /**
   * Call this before entries fall due, so that their records cannot use room reserved for a
   * client's.
   */
  beforeDueRecords(bytes: number): void {
    if (!this.hasClaimedRoom || this.file?.hasRoom(this.buffer.length + bytes)) return;
    this.tryToWrite();
  }

  /** Once a second. */
  async tick(): Promise<void> {
    if (this.tryToWrite() && this.fsync === "second" && !this.isFinishingSyncs) await this.sync();
  }

  checkpoint(): Checkpoint {
    this.seal();
    return { lastFrame: this.lastFrame, position: this.written + this.buffer.length };
  }

  /**
   * Records which frames a new snapshot holds. Call it before that snapshot replaces the old one,
   * so that after a crash the journal can be replayed on either.
   */
  async mark(checkpoint: Checkpoint, fingerprint: string): Promise<void> {
    this.tryToWrite();
    const start = this.buffer.length;
    this.buffer.skip(HEADER_BYTES);
    writeMark(this.buffer, { fingerprint, lastFrame: checkpoint.lastFrame });
    sealFrame(this.buffer, start, ++this.lastFrame);
    const isNeeded = this.lastRecordsWritten > checkpoint.lastFrame;
    if (this.file === undefined || (this.tryToWrite() && (await this.sync()))) return;
    // If the mark is not needed, go on: the snapshot has every answered write, and may free disk
    // space.
    if (isNeeded) throw new Error("its journal cannot be written");
  }

  /** Drops the frames that the new snapshot holds, once it has replaced the old one. */
  async trim(checkpoint: Checkpoint, fingerprint: string): Promise<void> {
    await this.finishSyncs();
    this.location.open();
    this.setAsideForeignFile();
    if (this.lastRecords > checkpoint.lastFrame) {
      await this.replaceByTail(checkpoint, { fingerprint, lastFrame: checkpoint.lastFrame });
      return;
    }
    this.location.remove(this.file);
    this.base = { fingerprint, lastFrame: this.lastFrame };
    this.switchTo(undefined, this.buffer.length);
  }

  /** Leaves the file, if there is one, for the next start. */
  async close(): Promise<void> {
    if (this.tryToWrite()) await this.sync();
    await this.finishSyncs();
    this.file?.close();
    this.left = this.file?.stats ?? this.left;
    this.switchTo(undefined, this.buffer.length);
    this.location.close();
  }

  private async replaceByTail(checkpoint: Checkpoint, mark: Mark): Promise<void> {
    const [path, next] = this.location.createTemporary(journalStart(mark));
    let { position } = checkpoint;
    try {
      const copy = async (): Promise<void> => {
        if (this.file) position += await next.copyMost(this.file, this.offsetOf(position));
      };
      await copy();
      await next.sync();
      await copy();
      await this.finishSyncs();
      // There is no `await` from here on, so no client can add a record.
      this.tryToWrite();
      if (this.file) next.copyRest(this.file, this.offsetOf(position));
      this.file?.checkIntactFrom(this.offsetOf(checkpoint.position));
      if (this.fsync === "always") next.syncNow();
      this.location.replaceBy(path, this.file);
    } catch (error) {
      next.close();
      rmSync(path, { force: true });
      throw error;
    }
    this.isSynced = false;
    this.switchTo(next, Math.max(checkpoint.position - this.written, 0));
  }

  /**
   * Waits until the file can be closed. `tick` starts no sync meanwhile, or on a slow disk this
   * would never end.
   */
  private async finishSyncs(): Promise<void> {
    this.isFinishingSyncs = true;
    await this.file?.synced();
    this.isFinishingSyncs = false;
  }

  private setAsideForeignFile(): void {
    const path = this.location.setAsideUnless(this.file?.stats ?? this.left);
    if (path !== undefined) this.owner.onSetAside(path);
  }

  private offsetOf(position: number): number {
    return (this.file as JournalFile).bytes - (this.written - position);
  }

  private switchTo(next: JournalFile | undefined, bytesToDrop: number): void {
    this.file = next;
    this.syncFailure = undefined;
    this.isInTrouble = false;
    this.buffer.drop(bytesToDrop);
    // Records that the old file did not take must still be written before their clients get
    // replies.
    this.hasClaimedRoom &&= this.buffer.length > 0;
    this.written += bytesToDrop;
  }

  private openFile(): JournalFile {
    this.file ??= this.location.create(journalStart(this.base));
    return this.file;
  }

  private seal(): void {
    if (this.frameStart === undefined) return;
    sealFrame(this.buffer, this.frameStart, ++this.lastFrame);
    this.frameStart = undefined;
  }

  /** Gives whether the changes that room was claimed for are as safe as `fsync` asks. */
  private endTurn(): boolean {
    this.pending = undefined;
    const isOwed = this.hasClaimedRoom;
    if (!this.tryToWrite() && isOwed) return false;
    if (this.fsync !== "always" || this.isSynced) return true;
    // The system reports a failed sync only once, so a second sync that succeeds proves nothing.
    if (this.syncFailure !== undefined) return false;
    try {
      this.file?.syncNow();
      this.location.syncNow();
      this.isSynced = true;
    } catch (error) {
      this.onSyncFailure(error);
    }
    return this.isSynced;
  }

  /** What it cannot write stays in the buffer. */
  private tryToWrite(): boolean {
    const { buffer } = this;
    this.seal();
    if (buffer.length > 0) {
      try {
        this.openFile().append(buffer.bytes, buffer.length);
      } catch (error) {
        this.report(error);
        if (this.pending === undefined) this.hasClaimedRoom = false;
        return false;
      }
      this.written += buffer.length;
      buffer.drop(buffer.length);
      this.lastRecordsWritten = this.lastRecords;
      this.isSynced = false;
      this.owner.onGrown((this.file as JournalFile).bytes);
    }
    this.hasClaimedRoom = false;
    return true;
  }

  /** Gives whether it worked. */
  private async sync(): Promise<boolean> {
    const { file } = this;
    if (this.isSynced || file === undefined) return this.syncFailure === undefined;
    // With "always", a reply must not count on a sync that is still under way.
    this.isSynced = this.fsync !== "always";
    try {
      await Promise.all([file.sync(), this.location.sync()]);
    } catch (error) {
      if (file === this.file) this.onSyncFailure(error);
    }
    return this.syncFailure === undefined;
  }

  private onSyncFailure(error: unknown): void {
    this.syncFailure = error;
    this.hasClaimedRoom &&= this.pending !== undefined;
    this.report(error);
  }

  private report(cause: unknown): void {
    this.isInTrouble = true;
    if (performance.now() - this.reportedAt < REPORT_INTERVAL_MS) return;
    this.reportedAt = performance.now();
    const message = `cannot write ${this.location.path}: ${messageOf(cause)}. Writes are refused meanwhile`;
    this.owner.onError(new Error(message, { cause }));
  }
}
