import type { Columns, Order } from "../engine.ts";
import { columnClass, ScoreType, type TypedColumn, type TypedColumnClass } from "../score-type.ts";
import { Address, KeyType } from "./abi.ts";
import type { Arena } from "./arena.ts";

const enum Bit {
  Sign = 1 << 31,
}
const CODECS: KeyCodec<unknown>[] = [];

/**
 * Maps scores to the keys of the bucket heap and the selection, and back. The kernels put the smallest
 * signed key first, and for every type one xor gives that order: flipping the top bit makes a u32 signed
 * or negates a double, and flipping all bits reverses the order of integers.
 * An `index` counts keys from the start of the memory.
 */
export class KeyCodec<Score> {
  readonly type: KeyType;
  /** A byte address, shifted right by this, is an index. */
  readonly shift: number;
  /** The halves of the 64-bit pattern that a score is xored with. */
  readonly low: number;
  readonly high: number;
  readonly sign: number;
  private readonly column: TypedColumnClass;

  /** Codecs have no state, so queues share them. */
  static of<Score>(scoreType: ScoreType, order: Order): KeyCodec<Score> {
    const index = 2 * scoreType + (order === "max" ? 1 : 0);
    CODECS[index] ??= new KeyCodec(scoreType, order);
    return CODECS[index] as KeyCodec<Score>;
  }

  private constructor(scoreType: ScoreType, order: Order) {
    const reverse = order === "max" ? -1 : 0;
    this.sign = reverse | 1;
    this.column = columnClass(scoreType);
    this.shift = scoreType === ScoreType.U32 ? 2 : 3;
    if (scoreType === ScoreType.F64) {
      this.type = KeyType.F64;
      this.low = 0;
      this.high = reverse & Bit.Sign;
    } else {
      this.type = scoreType === ScoreType.U32 ? KeyType.I32 : KeyType.I64;
      this.low = scoreType === ScoreType.U32 ? reverse ^ Bit.Sign : reverse;
      this.high = this.low;
    }
  }

  writeKey(arena: Arena, index: number, score: Score): void {
    if (this.type === KeyType.I32) arena.i32[index] = (score as number) ^ this.low;
    else if (this.type === KeyType.F64) arena.f64[index] = (score as number) * this.sign;
    else arena.i64[index] = this.flipBigInt(score as bigint);
  }

  readScore(arena: Arena, index: number): Score {
    if (this.type === KeyType.I32) return ((arena.i32[index] ^ this.low) >>> 0) as Score;
    if (this.type === KeyType.F64) return (arena.f64[index] * this.sign) as Score;
    return this.flipBigInt(arena.i64[index]) as Score;
  }

  /** Copies scores to the staging area as they are. */
  stageScores(arena: Arena, scores: TypedColumn): void {
    this.stagedKeys(arena, scores.length).set(scores as never);
  }

  /** Copies `count` entries from `start` on to the staging area, for `flipStaged` to make keys. */
  stage(arena: Arena, { ids, scores }: Columns<Score>, start: number, count: number): void {
    arena.i32.set(ids.subarray(start, start + count), Address.StagedIds / 4);
    this.stageScores(arena, (scores as unknown as TypedColumn).subarray(start, start + count));
  }

  /** Copies `count` staged entries into the columns at `start`, once `flipStaged` has made them scores. */
  unstage(arena: Arena, { ids, scores }: Columns<Score>, start: number, count: number): void {
    ids.set(new Uint32Array(arena.bytes.buffer, Address.StagedIds, count), start);
    (scores as unknown as TypedColumn).set(this.stagedKeys(arena, count) as never, start);
  }

  private stagedKeys(arena: Arena, count: number): TypedColumn {
    return new this.column(arena.bytes.buffer, Address.StagedKeys, count);
  }

  private flipBigInt(value: bigint): bigint {
    return this.sign < 0 ? ~value : value;
  }
}
