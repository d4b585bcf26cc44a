// How scores reach a winner tree's kernel, which takes doubles. A number goes as it is. An i64 has
// more values than a double, so its lowest bit is set aside as `Tag.Odd`, and the other 63 become the
// sign and the bits of a double that sorts as they do.

import type { Order } from "../engine.ts";
import { ScoreType } from "../score-type.ts";
import { Tag, TreeOption } from "./abi.ts";

const enum HighHalf {
  SignBit = 1 << 31,
  /** In the high half. It keeps clear of the tiny doubles that some processors are slow to multiply. */
  LeastNormal = 1 << 20,
}
const HALVES: Int32Array = /* @__PURE__ */ new Int32Array(2);
let asBigInt: BigInt64Array;
let asDouble: Float64Array;

export function treeOptions(scoreType: ScoreType, order: Order): TreeOption {
  const direction = order === "max" ? TreeOption.MaxFirst : 0;
  if (scoreType === ScoreType.U32) return direction | TreeOption.U32Scores;
  if (scoreType !== ScoreType.I64) return direction;
  asBigInt ??= new BigInt64Array(HALVES.buffer);
  asDouble ??= new Float64Array(HALVES.buffer);
  return direction | TreeOption.I64Scores;
}

export function toDouble<Score>(score: Score): number {
  if (typeof score !== "bigint") return score as number;
  asBigInt[0] = score;
  const high = HALVES[1];
  const isNegative = high >> 31;
  HALVES[0] = ((HALVES[0] >>> 1) | (high << 31)) ^ isNegative;
  HALVES[1] = (isNegative ? -(high >> 1) | HighHalf.SignBit : high >> 1) + HighHalf.LeastNormal;
  return asDouble[0];
}

/** The lower tag wins a tie, so the bit is flipped if the highest score is first. */
export function oddBitOf<Score>(options: TreeOption, score: Score): number {
  if (typeof score !== "bigint") return 0;
  asBigInt[0] = score;
  return ((HALVES[0] ^ (options & TreeOption.MaxFirst)) & 1) * Tag.Odd;
}

/** `tag` is the high half of the entry's tag. */
export function fromDouble<Score>(options: TreeOption, double: number, tag: number): Score {
  if (!(options & TreeOption.I64Scores)) return double as Score;
  asDouble[0] = double;
  HALVES[1] -= HighHalf.LeastNormal;
  const isNegative = HALVES[1] >> 31;
  const high = isNegative ? -(HALVES[1] ^ HighHalf.SignBit) : HALVES[1];
  const low = HALVES[0] ^ isNegative;
  HALVES[0] = (low << 1) | (+(tag >= Tag.Odd) ^ (options & TreeOption.MaxFirst));
  HALVES[1] = (high << 1) | (low >>> 31);
  return asBigInt[0] as Score;
}
