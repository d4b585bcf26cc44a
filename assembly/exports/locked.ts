// The operations of a SharedQueue, whose one tree has u32 items. Those named `locked` take the lock,
// do their work and release it, all in one call. Those named `held` are for the lock's holder.
//
// Memory is common to all threads, so a result goes out through globals, of which each instance has
// its own.

import { Address, Take, TreeOption } from "../../src/engine/wasm/abi";
import { Outcome } from "../../src/engine/write-rule";
import { Control, Refusal } from "../../src/shared/abi";
import { Lock } from "../lock";
import { Queue } from "../tree/queue";
import { treeFind, treeFirst, treeNext, treeWrite } from "./tree";

export { treeBytes } from "./tree";

const QUEUE = changetype<Queue>(<usize>Address.Regions);

let foundScore: f64 = 0;
let foundTag: i32 = 0;
let sizeAtFirst: i32 = 0;

export function heldInit(maxSize: u32, options: TreeOption, seed: u32): void {
  QUEUE.init(maxSize, options, seed);
}

export function heldSize(): i32 {
  return QUEUE.size;
}

export function heldClear(): void {
  QUEUE.clear();
}

export function heldWrite(item: u32, score: f64, how: u32): Outcome {
  return withResult(treeWrite(QUEUE, item, score, how));
}

export function heldFind(item: u32, remove: bool): i32 {
  return withResult(treeFind(QUEUE, item, remove));
}

export function heldFirst(take: Take): i32 {
  return withResult(treeFirst(QUEUE, take));
}

export function heldNext(restart: bool): i32 {
  return withResult(treeNext(QUEUE, restart));
}

export function lockedWrite(item: u32, score: f64, how: u32): i32 {
  if (!Lock.tryAcquire()) return Refusal.Busy;
  return unlocked(load<i32>(Control.Closed) ? Refusal.Closed : heldWrite(item, score, how));
}

export function lockedFind(item: u32, remove: bool): i32 {
  return Lock.tryAcquire() ? unlocked(heldFind(item, remove)) : Refusal.Busy;
}

export function lockedSize(): i32 {
  return Lock.tryAcquire() ? unlocked(heldSize()) : Refusal.Busy;
}

/** The first item, or -1. That is an item too, so `lastSize` says what it means. */
export function lockedFirst(take: Take): i32 {
  sizeAtFirst = Refusal.Busy;
  if (!Lock.tryAcquire()) return -1;
  sizeAtFirst = heldSize();
  return unlocked(sizeAtFirst ? heldFirst(take) : -1);
}

/** The size that `lockedFirst` found, or `Refusal.Busy`. */
export function lastSize(): i32 {
  return sizeAtFirst;
}

export function lastScore(): f64 {
  return foundScore;
}

/** Its high half. */
export function lastTag(): i32 {
  return foundTag;
}

export function tryLock(): bool {
  return Lock.tryAcquire();
}

export function unlock(): void {
  Lock.release(QUEUE.size);
}

function withResult(answer: i32): i32 {
  foundScore = load<f64>(Address.Result);
  foundTag = load<i32>(Address.ResultTag, 4);
  return answer;
}

function unlocked(answer: i32): i32 {
  unlock();
  return answer;
}
