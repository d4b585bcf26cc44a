import type { KeyType, Replace, Written } from "./abi.ts";

/** A boolean, as WASM takes and gives one. */
export type Flag = 0 | 1;

/** The exports of assembly/exports/indexed.ts. `region` is the address of a queue's state. */
export interface IndexedKernel {
  indexedBytes(type: KeyType, capacity: number, hashes: Flag): number;
  indexedInit(
    region: number,
    type: KeyType,
    capacity: number,
    hashes: Flag,
    lifo: Flag,
    seed: number,
    dirtyBytes: number,
  ): void;
  indexedGrow(region: number, capacity: number, dirtyBytes: number): void;
  indexedWrite(region: number, id: number, replace: Replace, flip: number): Written;
  indexedWriteStaged(region: number, count: number, deferOrder: Flag): number;
  indexedHeapify(region: number): void;
  indexedFind(region: number, id: number, remove: Flag): Flag;
  indexedFirst(region: number, remove: Flag): number;
  indexedClear(region: number): void;
  indexedRead(region: number, start: number, count: number): void;
  indexedSetAside(region: number, count: number): void;
  indexedTakeBack(region: number, count: number): void;
  flipStaged(bytes: number, low: number, high: number): void;
}

/** The exports of assembly/index.ts. */
export interface Kernel extends IndexedKernel {
  prepare(): void;
  bucketBytes(type: KeyType, capacity: number): number;
  bucketInit(region: number, type: KeyType, capacity: number, lifo: Flag, seed: number): void;
  bucketGrow(region: number, capacity: number): void;
  bucketSettle(region: number, front: number, inbox: number, isPopping: Flag): number;
  bucketPushStaged(region: number, front: number, count: number): number;
  bucketPopStaged(region: number, front: number, count: number): number;
  bucketRead(region: number, front: number, restart: Flag): number;
}

/** The exports of assembly/exports/selection.ts. */
export interface SelectionKernel {
  selectionBytes(type: KeyType, limit: number): number;
  selectionInit(region: number, type: KeyType, limit: number, seed: number): void;
  selectionFeed(region: number, count: number, first: number, low: number, high: number): number;
  selectionFinish(region: number): number;
}
