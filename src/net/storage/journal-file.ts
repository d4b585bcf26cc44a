import * as fs from "node:fs";
import { promisify } from "node:util";
import { PADDING } from "./frames.ts";

const fdatasync = promisify(fs.fdatasync);
const read = promisify(fs.read);

/** Room is taken an eighth of the file at a time, and no more than this. */
const MOST_SPARE_BYTES = 256 * 1024;
const COPY_BYTES = 256 * 1024;

let padding: Buffer | undefined;

/** An open journal: its frames, and the room on the disk that is held behind them. */
export class JournalFile {
  /** Where the frames end. */
  bytes: number;
  /** Where the padding ends. */
  private room: number;
  private readonly fd: number;
  private lastSync: Promise<unknown> = Promise.resolve();

  private constructor(fd: number, bytes: number) {
    this.fd = fd;
    this.room = this.bytes = bytes;
  }

  /** With these first bytes, or not at all. Only those who may read the snapshot may read it. */
  static create(path: string, snapshotPath: string, start: Buffer): JournalFile {
    const snapshot = fs.statSync(snapshotPath, { throwIfNoEntry: false });
    const fd = fs.openSync(path, "wx+", snapshot && snapshot.mode | 0o600);
    try {
      if (snapshot) fs.fchownSync(fd, process.getuid?.() === 0 ? snapshot.uid : -1, snapshot.gid);
    } catch {
      // Only a member of the group may keep it.
    }
    const file = new JournalFile(fd, 0);
    try {
      file.append(start);
    } catch (error) {
      fs.closeSync(fd);
      fs.rmSync(path, { force: true });
      throw error;
    }
    return file;
  }

  /** Cuts off whatever follows the first `bytes`. */
  static reopen(path: string, bytes: number): JournalFile {
    const fd = fs.openSync(path, "r+");
    fs.ftruncateSync(fd, bytes);
    return new JournalFile(fd, bytes);
  }

  get isDeleted(): boolean {
    try {
      return fs.fstatSync(this.fd).nlink === 0;
    } catch {
      // As on NFS, after another machine deleted it.
      return true;
    }
  }

  hasRoom(count: number): boolean {
    return this.bytes + count <= this.room;
  }

  /** Throws unless so many more bytes can be written. It writes to find out, even if it has the room. */
  claimRoom(count: number): void {
    if (this.hasRoom(count)) {
      this.pad(this.room - 1, 1);
      return;
    }
    const spare = Math.min(Math.floor(this.room / 8), MOST_SPARE_BYTES);
    while (!this.hasRoom(count)) {
      this.room += this.pad(this.room, this.bytes + count + spare - this.room);
    }
  }

  /** If it throws, the same bytes can be appended again. */
  append(bytes: Buffer, count: number = bytes.length): void {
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

  /** Off the main thread, since closing a deleted file frees its blocks. It never rejects. */
  async close(): Promise<void> {
    await this.lastSync;
    await new Promise((resolve) => fs.close(this.fd, resolve));
  }

  private appendRead(chunk: Buffer, count: number): number {
    if (count === 0) throw new Error("the journal was cut short by another program");
    this.append(chunk, count);
    return count;
  }

  /** Gives how much it wrote, which may be less. */
  private pad(start: number, count: number): number {
    padding ??= Buffer.alloc(2 * MOST_SPARE_BYTES, PADDING);
    return fs.writeSync(this.fd, padding, 0, Math.min(count, padding.length), start);
  }
}
