import { KeyType } from "../../src/engine/wasm/abi";
import { BucketHeap } from "../bucket-heap";

export { bucketBytes } from "../bucket-heap";

function heap<K>(region: usize): BucketHeap<K> {
  return changetype<BucketHeap<K>>(region);
}

export function bucketInit(region: usize, type: KeyType, capacity: u32, seed: u32): u32 {
  if (type === KeyType.I32) return heap<i32>(region).init(type, capacity, seed);
  if (type === KeyType.F64) return heap<f64>(region).init(type, capacity, seed);
  return heap<i64>(region).init(type, capacity, seed);
}

export function bucketGrow(region: usize, capacity: u32): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).grow(capacity);
  if (type === KeyType.F64) return heap<f64>(region).grow(capacity);
  return heap<i64>(region).grow(capacity);
}

export function bucketSettle(region: usize, front: u32, inbox: u32, refill: bool): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).settle(front, inbox, refill);
  if (type === KeyType.F64) return heap<f64>(region).settle(front, inbox, refill);
  return heap<i64>(region).settle(front, inbox, refill);
}

export function bucketRead(region: usize, restart: bool): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).read(restart);
  return heap<i64>(region).read(restart);
}

export function bucketPushStaged(region: usize, front: u32, count: u32): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).pushStaged(front, count);
  if (type === KeyType.F64) return heap<f64>(region).pushStaged(front, count);
  return heap<i64>(region).pushStaged(front, count);
}

export function bucketPopStaged(region: usize, front: u32, count: u32): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).popStaged(front, count);
  if (type === KeyType.F64) return heap<f64>(region).popStaged(front, count);
  return heap<i64>(region).popStaged(front, count);
}
