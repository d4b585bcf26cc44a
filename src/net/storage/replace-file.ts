import { randomBytes } from "node:crypto";
import { type BigIntStats, createReadStream } from "node:fs";
import {
  type FileHandle,
  link,
  open,
  readdir,
  rename,
  rm,
  stat,
  writeFile,
} from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { hasCode } from "../../remote/errors.ts";
import { statsOf } from "./file-identity.ts";

const TEMPORARY_SUFFIX = /\.[0-9a-f]{12}\.tmp$/;
const STICKY = 0o1000;

interface Replacement {
  /** The file whose owner and permissions the new one gets. */
  readonly like?: BigIntStats | undefined;
  readonly beforeRename?: () => Promise<void>;
  /** Is told of the new file even if its folder then cannot be synced. */
  readonly onRenamed?: (stats: BigIntStats) => void;
}

/** Writes a file so that a crash at any moment leaves the old one or the new one, complete. */
export async function replaceFile(
  target: string,
  chunks: Iterable<string> | AsyncIterable<Buffer>,
  { like, beforeRename, onRenamed }: Replacement = {},
): Promise<void> {
  const temporary = temporaryPathFor(target);
  const file = await open(temporary, "wx", like && Number(like.mode));
  let stats: BigIntStats;
  try {
    try {
      if (like) await keepOwner(file, Number(like.uid), Number(like.gid));
      // The umask may have taken permissions away. A file system without any may refuse this.
      if (like) await file.chmod(Number(like.mode)).catch(() => {});
      await writeFile(file, chunks);
      await file.sync();
      stats = await file.stat({ bigint: true });
    } finally {
      await file.close();
    }
    await beforeRename?.();
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw error;
  }
  onRenamed?.(stats);
  await syncFolder(dirname(target));
}

/** Throws if `replaceFile` could not write there, and removes what a crashed one left behind. */
export async function prepareToReplace(target: string): Promise<void> {
  const folder = dirname(target);
  // Permissions do not tell all: the name may be too long. The loop removes this.
  await writeFile(temporaryPathFor(target), "", { flag: "wx" });
  const isInDoubt = await mayRefuseReplacement(target);
  for (const name of await readdir(folder)) {
    if (TEMPORARY_SUFFIX.test(name) && name.replace(TEMPORARY_SUFFIX, "") === basename(target)) {
      await rm(join(folder, name), { force: true });
    }
  }
  // Only a real replacement shows whether it is allowed, and replacing the file by its copy is
  // harmless.
  if (isInDoubt) await replaceFile(target, copyOf(target), { like: statsOf(target) });
}

async function* copyOf(path: string): AsyncGenerator<Buffer> {
  yield* createReadStream(path);
}

/**
 * True for another user's file in a sticky folder, and for a file that cannot be hard-linked,
 * because it is mounted on its own or immutable.
 */
async function mayRefuseReplacement(target: string): Promise<boolean> {
  const file = await stat(target).catch(() => undefined);
  if (file === undefined) return false;
  const isSticky = ((await stat(dirname(target))).mode & STICKY) !== 0;
  if (isSticky && file.uid !== process.geteuid?.()) return true;
  return link(target, temporaryPathFor(target)).then(
    () => false,
    () => true,
  );
}

/** Only root may give a file away. Others may still keep its group, if they belong to it. */
async function keepOwner(file: FileHandle, uid: number, gid: number): Promise<void> {
  await file.chown(uid, gid).catch(() => file.chown(-1, gid).catch(() => {}));
}

export function temporaryPathFor(target: string): string {
  return `${target}.${randomBytes(6).toString("hex")}.tmp`;
}

/** A name for a file that the server cannot use and must not delete. */
export function asidePathFor(path: string): string {
  return `${path}-${randomBytes(4).toString("hex")}`;
}

/** A rename survives a power cut only once its folder is synced. Not every system can do that. */
async function syncFolder(path: string): Promise<void> {
  if (process.platform === "win32") return;
  const folder = await open(path, "r");
  try {
    await folder.sync().catch(ignoreIfUnsupported);
  } finally {
    await folder.close();
  }
}

export function ignoreIfUnsupported(error: unknown): void {
  if (!hasCode(error, "EINVAL") && !hasCode(error, "ENOTSUP")) throw error;
}
