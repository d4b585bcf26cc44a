// Tells whether a path still leads to the file that the server left there.
import { type BigIntStats, lstatSync } from "node:fs";

/** `undefined` if the path cannot be reached. The write that follows will say why. */
export function statsOf(path: string): BigIntStats | undefined {
  try {
    return lstatSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** For two files of one folder. Their devices are left out, since `stat` and `fstat` can disagree. */
export function isSameFile(a: BigIntStats | undefined, b: BigIntStats | undefined): boolean {
  return a?.ino === b?.ino;
}

/** Whether it is the same file, and has not been written to. Two missing files count as the same. */
export function isSameVersion(a: BigIntStats | undefined, b: BigIntStats | undefined): boolean {
  return isSameFile(a, b) && a?.size === b?.size && a?.mtimeNs === b?.mtimeNs;
}

/** Whether replacing the file would lose anything. */
export function holdsData(stats: BigIntStats | undefined): boolean {
  return stats?.isFile() === true && stats.size > 0n;
}
