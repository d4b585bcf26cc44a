// Each export picks the kernel for its region's key type, so that JS has one call site for all.

import { Address, KeyType } from "../../src/engine/wasm/abi";
import { BucketHeap } from "../buckets/bucket-heap";

export { bucketBytes } from "../buckets/bucket-heap";
export { bucketPrepare } from "../buckets/partition";
export { flipStaged } from "../staging";

function heap<K>(region: usize): BucketHeap<K> {
  return changetype<BucketHeap<K>>(region);
}

export function bucketInit(
  region: usize,
  type: KeyType,
  capacity: u32,
  lifo: bool,
  seed: u32,
): void {
  if (type === KeyType.I32) heap<i32>(region).init(type, capacity, lifo, seed);
  else if (type === KeyType.F64) heap<f64>(region).init(type, capacity, lifo, seed);
  else heap<i64>(region).init(type, capacity, lifo, seed);
}

export function bucketGrow(region: usize, capacity: u32): void {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) heap<i32>(region).grow(capacity);
  else if (type === KeyType.F64) heap<f64>(region).grow(capacity);
  else heap<i64>(region).grow(capacity);
}

export function bucketSettle(region: usize, front: u32, buffered: u32, isPopping: bool): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).settle(front, buffered, isPopping);
  if (type === KeyType.F64) return heap<f64>(region).settle(front, buffered, isPopping);
  return heap<i64>(region).settle(front, buffered, isPopping);
}

export function bucketRead(region: usize, front: u32, restart: bool): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).read(front, restart);
  return heap<i64>(region).read(front, restart);
}

export function bucketPushStaged(region: usize, front: u32, count: u32): u32 {
  const type = heap<i32>(region).type;
  const keys = Address.StagedKeys;
  const ids = Address.StagedIds;
  if (type === KeyType.I32) return heap<i32>(region).absorb(front, keys, ids, count);
  if (type === KeyType.F64) return heap<f64>(region).absorb(front, keys, ids, count);
  return heap<i64>(region).absorb(front, keys, ids, count);
}

export function bucketPopStaged(region: usize, front: u32, count: u32): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).popStaged(front, count);
  if (type === KeyType.F64) return heap<f64>(region).popStaged(front, count);
  return heap<i64>(region).popStaged(front, count);
}
