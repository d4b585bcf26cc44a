import { KeyType } from "../../src/engine/wasm/abi";
import { Selection } from "../selection";
import { flipMask } from "../staging";

export { selectionBytes } from "../selection";

function selection<K>(region: usize): Selection<K> {
  return changetype<Selection<K>>(region);
}

export function selectionInit(region: usize, type: KeyType, limit: u32, seed: u32): void {
  if (type === KeyType.I32) selection<i32>(region).init(type, limit, seed);
  else if (type === KeyType.F64) selection<f64>(region).init(type, limit, seed);
  else selection<i64>(region).init(type, limit, seed);
}

export function selectionFeed(
  region: usize,
  count: u32,
  first: u32,
  low: i32,
  high: i32,
  isF32: bool,
): u32 {
  const type = selection<i32>(region).type;
  // The high half of a double's pattern has the sign bit, which is all that an f32 needs.
  const flip = flipMask(isF32 ? high : low, high);
  if (isF32) return selection<f64>(region).feed<f32>(count, first, flip);
  if (type === KeyType.I32) return selection<i32>(region).feed<i32>(count, first, flip);
  if (type === KeyType.F64) return selection<f64>(region).feed<f64>(count, first, flip);
  return selection<i64>(region).feed<i64>(count, first, flip);
}

export function selectionFinish(region: usize): u32 {
  const type = selection<i32>(region).type;
  if (type === KeyType.I32) return selection<i32>(region).finish();
  if (type === KeyType.F64) return selection<f64>(region).finish();
  return selection<i64>(region).finish();
}
