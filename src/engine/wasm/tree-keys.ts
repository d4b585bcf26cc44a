import type { Ordering } from "../engine.ts";
import { ScoreType, signOf, zeroOf } from "../score-type.ts";
import { Stamp } from "./abi.ts";

const SIGN_BIT = 1 << 31;
const HALVES: Int32Array = /* @__PURE__ */ new Int32Array(2);
let asBigInt: BigInt64Array;
let asDouble: Float64Array;

/**
 * Maps scores to a winner tree's keys, which are doubles with the smallest first, and back. A number
 * is only negated. An i64 has more values than a double, so its lowest bit is set aside as
 * `Stamp.Odd`, and the other 63 become the sign and the bits of a double that sorts as they do.
 */
export class TreeKeys<Score> {
  readonly sign: number;
  readonly zero: number;
  readonly areBigInts: boolean;

  constructor({ scoreType, order }: Pick<Ordering<Score>, "scoreType" | "order">) {
    this.sign = signOf(order);
    this.zero = zeroOf(scoreType);
    this.areBigInts = scoreType === ScoreType.I64;
    asBigInt ??= new BigInt64Array(HALVES.buffer);
    asDouble ??= new Float64Array(HALVES.buffer);
  }

  keyOf(score: Score): number {
    if (this.areBigInts === false) return ((score as number) + this.zero) * this.sign;
    asBigInt[0] = score as bigint;
    const flip = this.sign >> 1;
    const high = HALVES[1] ^ flip;
    const isNegative = high >> 31;
    HALVES[0] = (((HALVES[0] ^ flip) >>> 1) | (high << 31)) ^ isNegative;
    HALVES[1] = isNegative ? -(high >> 1) | SIGN_BIT : high >> 1;
    return asDouble[0];
  }

  oddOf(score: Score): number {
    if (this.areBigInts === false) return 0;
    asBigInt[0] = score as bigint;
    return ((HALVES[0] ^ (this.sign >> 1)) & 1) * Stamp.Odd;
  }

  /** `stamp` need only have its odd bit. */
  scoreFrom(key: number, stamp: number): Score {
    if (this.areBigInts === false) return (key * this.sign) as Score;
    asDouble[0] = key;
    const flip = this.sign >> 1;
    const isNegative = HALVES[1] >> 31;
    const high = isNegative ? -(HALVES[1] ^ SIGN_BIT) : HALVES[1];
    const low = HALVES[0] ^ isNegative;
    HALVES[0] = ((low << 1) | +(stamp >= Stamp.Odd)) ^ flip;
    HALVES[1] = ((high << 1) | (low >>> 31)) ^ flip;
    return asBigInt[0] as Score;
  }
}
