import { Address } from "../src/engine/wasm/abi";

/** A 64-bit pattern in both halves of a vector. */
export function flipMask(low: i32, high: i32): v128 {
  return i64x2.splat(((<i64>high) << 32) | <u32>low);
}

/** Turns staged scores into keys, or back, by xor with a repeating 64-bit pattern. */
export function flipStaged(bytes: u32, low: i32, high: i32): void {
  const mask = flipMask(low, high);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(at, v128.xor(v128.load(at, Address.StagedKeys), mask), Address.StagedKeys);
  }
}
