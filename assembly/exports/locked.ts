// Calls that take the lock, do their work and release it, all in one crossing from JS.
//
// Memory is common to all threads, so scores come in as parameters and go out through globals,
// of which each instance has its own.

import { Address, KeyType, Replace } from "../../src/engine/wasm/abi";
import { Control, Outcome } from "../../src/shared/abi";
import { IndexedHeap } from "../indexed-heap";
import { heldSize, Lock } from "../lock";

let scoreBits: i64 = 0;
let firstOutcome: Outcome = 0;

function heap<K>(): IndexedHeap<K> {
  return changetype<IndexedHeap<K>>(<usize>Address.Regions);
}

function flip(): i64 {
  return load<i64>(Control.Flip);
}

/** Saves the score in `Result`, which the lock's next holder will overwrite. */
function keepResult<K>(): void {
  // A load wider than the store before it would stall.
  const key = sizeof<K>() === 4 ? <i64>load<i32>(Address.Result) : load<i64>(Address.Result);
  scoreBits = key ^ flip();
}

function write<K>(id: u32, key: K, replace: Replace): Outcome {
  if (!Lock.tryAcquire()) return Outcome.Busy;
  let outcome = Outcome.Closed;
  if (!load<i32>(Control.Closed)) {
    store<K>(Address.Argument, key);
    outcome = <i32>heap<K>().write(id, replace, 0);
    if (outcome === Outcome.Replaced) keepResult<K>();
  }
  Lock.release();
  return outcome;
}

function find<K>(id: u32, remove: bool): Outcome {
  if (!Lock.tryAcquire()) return Outcome.Busy;
  const isFound = heap<K>().find(id, remove);
  keepResult<K>();
  Lock.release();
  return isFound ? Outcome.Found : Outcome.Absent;
}

function first<K>(remove: bool): i32 {
  firstOutcome = Outcome.Busy;
  if (!Lock.tryAcquire()) return -1;
  let id = -1;
  firstOutcome = Outcome.Absent;
  if (heldSize()) {
    id = heap<K>().first(remove);
    keepResult<K>();
    firstOutcome = Outcome.Found;
  }
  Lock.release();
  return id;
}

export function lockedWriteU32(id: u32, score: i32, replace: Replace): Outcome {
  return write<i32>(id, score ^ <i32>flip(), replace);
}

export function lockedWriteF64(id: u32, score: f64, replace: Replace): Outcome {
  return write<f64>(id, reinterpret<f64>(reinterpret<i64>(score) ^ flip()), replace);
}

export function lockedWriteI64(id: u32, score: i64, replace: Replace): Outcome {
  return write<i64>(id, score ^ flip(), replace);
}

export function lockedFind(type: KeyType, id: u32, remove: bool): Outcome {
  if (type === KeyType.I32) return find<i32>(id, remove);
  if (type === KeyType.F64) return find<f64>(id, remove);
  return find<i64>(id, remove);
}

/** The first id, or -1. That is an id too, so `lastFirstOutcome` says what it means. */
export function lockedFirst(type: KeyType, remove: bool): i32 {
  if (type === KeyType.I32) return first<i32>(remove);
  if (type === KeyType.F64) return first<f64>(remove);
  return first<i64>(remove);
}

export function lockedSize(): i32 {
  if (!Lock.tryAcquire()) return Outcome.Busy;
  const size = heldSize();
  Lock.release();
  return size;
}

export function lastFirstOutcome(): Outcome {
  return firstOutcome;
}

export function lastScoreU32(): i32 {
  return <i32>scoreBits;
}

export function lastScoreF64(): f64 {
  return reinterpret<f64>(scoreBits);
}

export function lastScoreI64(): i64 {
  return scoreBits;
}

export function tryLock(): bool {
  return Lock.tryAcquire();
}

export function unlock(): void {
  Lock.release();
}
