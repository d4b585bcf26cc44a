import { lstatSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { hasCode } from "../../remote/errors.ts";

/**
 * The absolute path, with no symbolic link in it, of a file that need not exist yet. It is
 * synchronous, so that the caller cannot change the working folder first.
 */
export function resolvePath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (!hasCode(error, "ENOENT") || path.endsWith("/") || path.endsWith(sep)) throw error;
  }
  const folder = realpathSync.native(dirname(path));
  const file = join(folder, basename(path));
  if (!lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
  const target = readlinkSync(file);
  // `join` would fold a ".." that follows another link.
  return resolvePath(isAbsolute(target) ? target : `${folder}${sep}${target}`);
}
