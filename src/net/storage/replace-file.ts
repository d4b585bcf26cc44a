import { randomBytes } from "node:crypto";
import type { Stats } from "node:fs";
import {
  type FileHandle,
  open,
  readdir,
  readlink,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { hasCode } from "../../remote/errors.ts";

const TEMPORARY_SUFFIX = /\.[0-9a-f]{12}\.tmp$/;

/** Writes a file so that a crash at any moment leaves the old one or the new one, complete. */
export async function replaceFile(
  path: string,
  chunks: Iterable<string> | AsyncIterable<string>,
): Promise<void> {
  const target = await followLinks(path);
  const old = await stat(target).catch(() => undefined);
  const temporary = temporaryPathFor(target);
  const file = await open(temporary, "wx", old?.mode);
  try {
    try {
      if (old) await keepOwner(file, old);
      // The umask may have taken permissions away. A file system without any may refuse this.
      if (old) await file.chmod(old.mode).catch(() => {});
      await writeFile(file, chunks);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw error;
  }
  await syncFolder(dirname(target));
}

/** Throws if `replaceFile` could not write there, and removes what a crashed one left behind. */
export async function prepareToReplace(path: string): Promise<void> {
  const target = await followLinks(path);
  const folder = dirname(target);
  // Permissions do not tell all: the name may be too long, or end in a slash. The loop removes this.
  await writeFile(temporaryPathFor(target), "", { flag: "wx" });
  for (const name of await readdir(folder)) {
    if (TEMPORARY_SUFFIX.test(name) && name.replace(TEMPORARY_SUFFIX, "") === basename(target)) {
      await rm(join(folder, name), { force: true });
    }
  }
}

/** Only root may give a file away. Others may still keep its group, if they belong to it. */
async function keepOwner(file: FileHandle, { uid, gid }: Stats): Promise<void> {
  await file.chown(uid, gid).catch(() => file.chown(-1, gid).catch(() => {}));
}

function temporaryPathFor(target: string): string {
  return `${target}.${randomBytes(6).toString("hex")}.tmp`;
}

/** Renaming onto a symbolic link would replace the link, and leave the file it names stale. */
export async function followLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (!hasCode(error, "ENOENT")) throw error;
    const link = await readlink(path).catch(() => undefined);
    return link === undefined ? path : followLinks(resolve(dirname(path), link));
  }
}

/** A rename survives a power cut only once its folder is synced. Not every system can do that. */
async function syncFolder(path: string): Promise<void> {
  if (process.platform === "win32") return;
  const folder = await open(path, "r");
  try {
    await folder.sync();
  } catch (error) {
    if (!hasCode(error, "EINVAL") && !hasCode(error, "ENOTSUP")) throw error;
  } finally {
    await folder.close();
  }
}
