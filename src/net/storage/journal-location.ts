import {
  type BigIntStats,
  closeSync,
  constants,
  copyFileSync,
  fsync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
} from "node:fs";
import { basename, dirname } from "node:path";
import { promisify } from "node:util";
import { holdsData, isSameFile, statsOf } from "./file-identity.ts";
import { JournalFile } from "./journal-file.ts";
import { asidePathFor, ignoreIfUnsupported, temporaryPathFor } from "./replace-file.ts";

/** Creates, renames and removes the journal beside its snapshot, and syncs their folder. */
export class JournalLocation {
  readonly path: string;
  /** A new name survives a power cut only once its folder is synced. */
  private nameChanges = 0;
  private nameChangesSynced = 0;
  private readonly snapshotPath: string;
  private folder: number | undefined = undefined;

  private folderStats: BigIntStats | undefined = undefined;

  /** The path must be absolute, with no symbolic link in it. */
  constructor(snapshotPath: string) {
    this.snapshotPath = snapshotPath;
    this.path = `${snapshotPath}.journal`;
  }

  /** Opens the folder that the path now leads to. The caller must hold its lock. */
  open(): void {
    if (this.isFolderInPlace()) return;
    const path = dirname(this.path);
    const folder = process.platform === "win32" ? undefined : openSync(path, "r");
    this.close();
    this.folder = folder;
    this.folderStats = statsOf(path);
  }

  close(): void {
    if (this.folder !== undefined) closeSync(this.folder);
    this.folder = this.folderStats = undefined;
  }

  /** Opens the existing journal, and keeps only its first `bytes` bytes. */
  reopen(bytes: number): JournalFile {
    this.nameChanges++;
    return JournalFile.reopen(this.path, bytes);
  }

  /** Makes the journal, with these first bytes, or leaves none. */
  create(start: Buffer): JournalFile {
    this.nameChanges++;
    if (this.isFolderInPlace()) return JournalFile.create(this.path, this.snapshotPath, start);
    if (process.platform !== "linux" || this.folder === undefined) {
      throw new Error("its folder was moved");
    }
    // The folder was moved, so create the journal through its descriptor, beside the moved
    // snapshot.
    const moved = (path: string): string => `/proc/self/fd/${this.folder}/${basename(path)}`;
    return JournalFile.create(moved(this.path), moved(this.snapshotPath), start);
  }

  /**
   * Creates a journal under a temporary name, which the next start deletes if it is still there.
   */
  createTemporary(start: Buffer): [path: string, JournalFile] {
    const path = temporaryPathFor(this.snapshotPath);
    return [path, JournalFile.create(path, this.snapshotPath, start)];
  }

  replaceBy(temporary: string, old: JournalFile | undefined): void {
    this.afterClosing(old, () => renameSync(temporary, this.path));
    this.nameChanges++;
  }

  remove(old?: JournalFile): void {
    this.afterClosing(old, () => rmSync(this.path, { force: true }));
  }

  /** If another program has put a file in the journal's place, gives the path that it now has. */
  setAsideUnless(ours: BigIntStats | undefined): string | undefined {
    const found = statsOf(this.path);
    return holdsData(found) && !isSameFile(found, ours) ? this.setAside() : undefined;
  }

  /** Gives the journal's new path. */
  setAside(): string {
    const path = asidePathFor(this.path);
    renameSync(this.path, path);
    return path;
  }

  /** Gives the path of the copy, which is synced because the journal is about to be cut. */
  copyAside(): string {
    const path = asidePathFor(this.path);
    copyFileSync(this.path, path, constants.COPYFILE_EXCL);
    const fd = openSync(path, "r+");
    try {
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
    return path;
  }

  syncNow(): void {
    if (this.nameChangesSynced === this.nameChanges || this.folder === undefined) return;
    try {
      fsyncSync(this.folder);
    } catch (error) {
      ignoreIfUnsupported(error);
    }
    this.nameChangesSynced = this.nameChanges;
  }

  async sync(): Promise<void> {
    const { nameChanges, folder } = this;
    if (this.nameChangesSynced === nameChanges || folder === undefined) return;
    await promisify(fsync)(folder).catch(ignoreIfUnsupported);
    this.nameChangesSynced = Math.max(this.nameChangesSynced, nameChanges);
  }

  /** Windows cannot replace an open file. If the step fails, the old file stays in use. */
  private afterClosing(old: JournalFile | undefined, step: () => void): void {
    old?.close();
    try {
      step();
    } catch (error) {
      old?.openAgain(this.path);
      throw error;
    }
  }

  private isFolderInPlace(): boolean {
    const now = statsOf(dirname(this.path));
    return (
      now !== undefined && now.dev === this.folderStats?.dev && isSameFile(now, this.folderStats)
    );
  }
}
