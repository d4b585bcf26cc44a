import { describe, SnapshotError } from "../api/errors.ts";

/** The options that a snapshot keeps. */
export interface StoredOptions {
  readonly order: "max" | "min";
  readonly ties: "fifo" | "lifo";
  readonly items: "any" | "u32";
  /** Absent if a comparator orders the scores. */
  readonly scores: "f64" | "u32" | "i64" | undefined;
  readonly maxSize: number | undefined;
  readonly ranks?: boolean;
}

/** What an `AddressableHeap` saves besides. The lists are in pop order, and other classes ignore them. */
export interface SavedHandles {
  /** The highest handle that the heap has given, or 0. */
  readonly lastHandle: number;
  readonly handles: ArrayLike<number>;
  readonly ranks?: ArrayLike<number> | undefined;
}

/** What both formats hold: the options, and the entries in pop order. */
export interface Snapshot {
  readonly options: StoredOptions;
  readonly items: ArrayLike<unknown>;
  readonly scores: ArrayLike<unknown>;
  readonly saved?: SavedHandles | undefined;
}

export function damaged(reason: string, options?: ErrorOptions): SnapshotError {
  return new SnapshotError(`The snapshot is damaged: ${reason}`, options);
}

export function outOfOrder(index: number): SnapshotError {
  return new SnapshotError(`The snapshot is out of order at entry ${index}`);
}

/** The oldest version that can hold this, so that older releases open what they can. */
export function versionFor(ties: StoredOptions["ties"], hasHandles?: boolean): number {
  return hasHandles ? 3 : ties === "lifo" ? 2 : 1;
}

export function checkVersion(version: unknown): void {
  if (version === 1 || version === 2 || version === 3) return;
  throw new SnapshotError(
    `The snapshot has format version ${describe(version)}, but this release reads versions 1 to 3`,
  );
}

/** Also checks that the version is the one for these ties, with or without handles. */
export function checkTies(
  ties: unknown,
  hasHandles: boolean,
  version: number,
): StoredOptions["ties"] {
  if ((ties === "fifo" || ties === "lifo") && versionFor(ties, hasHandles) === version) return ties;
  const handles = hasHandles ? "handles" : "no handles";
  throw damaged(
    `its header has ties ${describe(ties)} and ${handles} in format version ${version}`,
  );
}

export function checkMaxSize(maxSize: unknown, count: number): number | undefined {
  if (maxSize === undefined || (Number.isSafeInteger(maxSize) && (maxSize as number) >= count)) {
    return maxSize as number | undefined;
  }
  throw damaged(`maxSize is ${describe(maxSize)}, with ${count} entries`);
}

/** The stored options together with those passed again, which may not change the order. */
export function restoredOptions(
  { options: stored }: Snapshot,
  given: Partial<StoredOptions> & { compare?: unknown },
): object {
  for (const name of ["order", "ties", "items", "scores"] as const) {
    if (given[name] === undefined || given[name] === stored[name]) continue;
    throw new SnapshotError(
      `${name} is ${describe(given[name])}, but ${describe(stored[name])} in the snapshot`,
    );
  }
  if ((stored.scores === undefined) === (given.compare === undefined)) {
    const advice = given.compare ? "without compare: leave it out" : "with compare: pass it again";
    throw new SnapshotError(`The snapshot was made ${advice}`);
  }
  return { ...given, ...stored, maxSize: given.maxSize ?? stored.maxSize };
}
