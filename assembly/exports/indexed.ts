import { KeyType, Replace, Written } from "../../src/engine/wasm/abi";
import { IndexedHeap } from "../indexed-heap";

export { indexedBytes } from "../indexed-heap";

function heap<K>(region: usize): IndexedHeap<K> {
  return changetype<IndexedHeap<K>>(region);
}

export function indexedInit(
  region: usize,
  type: KeyType,
  capacity: u32,
  hashes: bool,
  lifo: bool,
  seed: u32,
  dirtyBytes: u32,
): void {
  if (type === KeyType.I32) heap<i32>(region).init(type, capacity, hashes, lifo, seed, dirtyBytes);
  else if (type === KeyType.F64)
    heap<f64>(region).init(type, capacity, hashes, lifo, seed, dirtyBytes);
  else heap<i64>(region).init(type, capacity, hashes, lifo, seed, dirtyBytes);
}

export function indexedGrow(region: usize, capacity: u32, dirtyBytes: u32): void {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) heap<i32>(region).grow(capacity, dirtyBytes);
  else if (type === KeyType.F64) heap<f64>(region).grow(capacity, dirtyBytes);
  else heap<i64>(region).grow(capacity, dirtyBytes);
}

export function indexedWrite(region: usize, id: u32, replace: Replace, flip: i32): Written {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).write(id, replace, flip);
  if (type === KeyType.F64) return heap<f64>(region).write(id, replace, flip);
  return heap<i64>(region).write(id, replace, flip);
}

export function indexedWriteStaged(region: usize, count: u32, deferOrder: bool): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).writeStaged(count, deferOrder);
  if (type === KeyType.F64) return heap<f64>(region).writeStaged(count, deferOrder);
  return heap<i64>(region).writeStaged(count, deferOrder);
}

export function indexedHeapify(region: usize): void {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) heap<i32>(region).heapify();
  else if (type === KeyType.F64) heap<f64>(region).heapify();
  else heap<i64>(region).heapify();
}

export function indexedFind(region: usize, id: u32, remove: bool): bool {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).find(id, remove);
  if (type === KeyType.F64) return heap<f64>(region).find(id, remove);
  return heap<i64>(region).find(id, remove);
}

export function indexedFirst(region: usize, remove: bool): u32 {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) return heap<i32>(region).first(remove);
  if (type === KeyType.F64) return heap<f64>(region).first(remove);
  return heap<i64>(region).first(remove);
}

export function indexedClear(region: usize): void {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) heap<i32>(region).clear();
  else heap<i64>(region).clear();
}

export function indexedRead(region: usize, start: u32, count: u32): void {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) heap<i32>(region).read(start, count);
  else heap<i64>(region).read(start, count);
}

export function indexedSetAside(region: usize, count: u32): void {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) heap<i32>(region).setAside(count);
  else if (type === KeyType.F64) heap<f64>(region).setAside(count);
  else heap<i64>(region).setAside(count);
}

export function indexedTakeBack(region: usize, count: u32): void {
  const type = heap<i32>(region).type;
  if (type === KeyType.I32) heap<i32>(region).takeBack(count);
  else if (type === KeyType.F64) heap<f64>(region).takeBack(count);
  else heap<i64>(region).takeBack(count);
}
