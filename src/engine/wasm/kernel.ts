import type { KeyType } from "./abi.ts";

/** A boolean, as WASM takes and gives one. */
export type Flag = 0 | 1;

/** The exports of assembly/exports/tree.ts. `region` is the address of a queue's state. */
export interface TreeKernel {
  treeBytes(capacity: number): number;
  treeInit(region: number, capacity: number, step: number): number;
  treeGrow(region: number, capacity: number): void;
  treeClear(region: number, stamp: number): void;
  treeOpen(region: number, slot: number): number;
  treeFirst(region: number, stamp: number, remove: Flag): number;
  treeNext(region: number, slot: number): number;
  treeRenew(region: number, stamp: number): number;
}

/** The exports of assembly/desk.ts, once it is prepared. */
export interface DeskKernel {
  deskClear(used: number): void;
  deskPlay(start: number, used: number): number;
  deskVacate(slot: number, used: number): number;
}

/** The exports of assembly/exports/bucket.ts. */
export interface BucketKernel {
  bucketPrepare(): void;
  flipStaged(bytes: number, low: number, high: number): void;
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
