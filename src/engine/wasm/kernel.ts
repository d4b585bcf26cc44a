import type { KeyType, Written } from "./abi.ts";

/** A boolean, as WASM takes and gives one. */
export type Flag = 0 | 1;

/** The exports of assembly/shared.ts. `region` is the address of a queue's state. */
export interface IndexedKernel {
  indexedBytes(type: KeyType, capacity: number): number;
  indexedInit(
    region: number,
    type: KeyType,
    capacity: number,
    newestFirst: Flag,
    seed: number,
    dirtyBytes: number,
  ): void;
  indexedResize(region: number, capacity: number, dirtyBytes: number): void;
  indexedWrite(region: number, id: number): Written;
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
  bucketInit(region: number, type: KeyType, capacity: number, seed: number): number;
  bucketGrow(region: number, capacity: number): number;
  bucketSettle(region: number, front: number, inbox: number, refill: Flag): number;
  bucketPushStaged(region: number, front: number, count: number): number;
  bucketPopStaged(region: number, front: number, count: number): number;
  bucketRead(region: number, restart: Flag): number;
}

/** The exports of assembly/exports/selection.ts. */
export interface SelectionKernel {
  selectionBytes(type: KeyType, limit: number): number;
  selectionInit(region: number, type: KeyType, limit: number, seed: number): void;
  selectionFeed(region: number, count: number, first: number, low: number, high: number): number;
  selectionFinish(region: number): number;
}
