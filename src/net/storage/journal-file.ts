import * as fs from "node:fs";
import { promisify } from "node:util";
import { isSameFile, statsOf } from "./file-identity.ts";
import { PADDING } from "./frames.ts";

const fdatasync = promisify(fs.fdatasync);
const read = promisify(fs.read);

/** The file is padded ahead by an eighth of its length at a time, but by no more than this. */
const MOST_SPARE_BYTES = 256 * 1024;
const COPY_BYTES = 256 * 1024;
/** No process has so many descriptors, so the system refuses it with EBADF. */
const CLOSED = 2 ** 31 - 1;

let padding: Buffer | undefined;

function cutShortError(): Error {
  return new Error("the journal was cut short by another program");
}

/** An open journal file: its frames, and the padding after them that reserves room on the disk. */
export class JournalFile {
  /** Where the frames end. */
  bytes: number;
  /** As it was when it was last opened or closed. */
  stats: fs.BigIntStats;
  /** Where the padding ends. */
  private room: number;
  /** Where the frames ended when the file was last found cut short, or -1. */
  private intactFrom = -1;
  private fd: number;
  private lastSync: Promise<unknown> = Promise.resolve();

  private constructor(fd: number, bytes: number) {
    this.fd = fd;
    this.stats = fs.fstatSync(fd, { bigint: true });
    this.room = this.bytes = bytes;
  }

  /**
   * Creates the file with these first bytes, or leaves no file. It gets the snapshot's permissions.
   */
  static create(path: string, snapshotPath: string, start: Buffer): JournalFile {
    const snapshot = fs.statSync(snapshotPath, { throwIfNoEntry: false });
    const fd = fs.openSync(path, "wx+", snapshot && snapshot.mode | 0o600);
    try {
      if (snapshot) fs.fchownSync(fd, process.getuid?.() === 0 ? snapshot.uid : -1, snapshot.gid);
    } catch {
      // Only a member of the snapshot's group may give the file that group.
    }
    try {
      if (snapshot) fs.fchmodSync(fd, snapshot.mode | 0o600);
    } catch {
      // The umask may have taken permissions away, but a file system without any may refuse this.
    }
    try {
      const file = new JournalFile(fd, 0);
      file.append(start);
      return file;
    } catch (error) {
      fs.closeSync(fd);
      fs.rmSync(path, { force: true });
      throw error;
    }
  }

  /** Cuts off whatever follows the first `bytes`. */
  static reopen(path: string, bytes: number): JournalFile {
    const fd = fs.openSync(path, "r+");
    fs.ftruncateSync(fd, bytes);
    return new JournalFile(fd, bytes);
  }

  /** Whether the path leads to this file, and no other program has cut it short. */
  isWholeAt(path: string): boolean {
    try {
      this.checkLength();
    } catch {
      // As on NFS, after another machine deleted it.
      return false;
    }
    return this.intactFrom < 0 && isSameFile(statsOf(path), this.stats);
  }

  /** Throws unless the frames from `start` on are as they were written. */
  checkIntactFrom(start: number): void {
    if (start >= this.bytes) return;
    this.checkLength();
    if (start < this.intactFrom) throw cutShortError();
  }

  hasRoom(count: number): boolean {
    return this.bytes + count <= this.room;
  }

  /** Throws unless so many more bytes can be written. It writes to find out, even if it has the room. */
  claimRoom(count: number): void {
    if (this.hasRoom(count)) {
      // Not the last byte, which would give a file that was cut short its full length again.
      this.pad(this.room - 2, 1);
      return;
    }
    this.checkLength();
    const spare = Math.min(Math.floor(this.room / 8), MOST_SPARE_BYTES);
    while (!this.hasRoom(count)) {
      this.room += this.pad(this.room, this.bytes + count + spare - this.room);
    }
  }

  /** If it throws, the same bytes can be appended again. */
  append(bytes: Buffer, count: number = bytes.length): void {
    if (!this.hasRoom(count + 1)) this.checkLength();
    for (let done = 0; done < count; ) {
      done += fs.writeSync(this.fd, bytes, done, count - done, this.bytes + done);
    }
    this.bytes += count;
    this.room = Math.max(this.room, this.bytes);
  }

  /** Appends most of another file's frames from `start` on, and gives how many bytes those were. */
  async copyMost(source: JournalFile, start: number): Promise<number> {
    let at = start;
    while (source.bytes - at > COPY_BYTES) {
      // Half at a time, so that it catches up with a busy source.
      const chunk = Buffer.allocUnsafe(Math.min((source.bytes - at) >>> 1, 16 * COPY_BYTES));
      const { bytesRead } = await read(source.fd, chunk, 0, chunk.length, at);
      at += this.appendRead(chunk, bytesRead);
    }
    return at - start;
  }

  copyRest(source: JournalFile, start: number): void {
    for (let at = start; at < source.bytes; ) {
      const chunk = Buffer.allocUnsafe(source.bytes - at);
      at += this.appendRead(chunk, fs.readSync(source.fd, chunk, 0, chunk.length, at));
    }
  }

  syncNow(): void {
    fs.fdatasyncSync(this.fd);
  }

  sync(): Promise<void> {
    const done = this.lastSync.then(() => fdatasync(this.fd));
    this.lastSync = done.catch(() => {});
    return done;
  }

  /** Resolves once the syncs that were begun have ended. It never rejects. */
  synced(): Promise<unknown> {
    return this.lastSync;
  }

  /** No sync may be under way. Every write fails from now on, until `openAgain`. */
  close(): void {
    const { fd } = this;
    if (fd === CLOSED) return;
    this.fd = CLOSED;
    try {
      this.stats = fs.fstatSync(fd, { bigint: true });
    } catch {
      // As on NFS, after another machine deleted it.
    }
    try {
      fs.closeSync(fd);
    } catch {
      // The descriptor is freed even so.
    }
  }

  /** Undoes `close`, if the path still leads to the file. */
  openAgain(path: string): void {
    if (isSameFile(statsOf(path), this.stats)) this.fd = fs.openSync(path, "r+");
  }

  /**
   * Notices if another program has truncated the file. Call it before any write that restores the
   * file's full length, since that would fill the missing part with zeros and hide the loss.
   */
  private checkLength(): void {
    if (fs.fstatSync(this.fd).size < this.room) this.intactFrom = this.room = this.bytes;
  }

  private appendRead(chunk: Buffer, count: number): number {
    if (count === 0) throw cutShortError();
    this.append(chunk, count);
    return count;
  }

  /** Gives how much it wrote, which may be less. */
  private pad(start: number, count: number): number {
    padding ??= Buffer.alloc(2 * MOST_SPARE_BYTES, PADDING);
    return fs.writeSync(this.fd, padding, 0, Math.min(count, padding.length), start);
  }
}
