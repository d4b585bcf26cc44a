import { randomSeed } from "../../runtime/seed.ts";
import type { Order } from "../engine.ts";
import { type Column, newColumn, type ScoreType, type TypedColumn } from "../score-type.ts";
import { Address, Size } from "./abi.ts";
import { SELECTION, type SelectionKernel } from "./kernel.ts";
import { KeyCodec } from "./key-codec.ts";
import { Region } from "./region.ts";

/** The most scores that one `feed` takes. */
export const CHUNK: number = Size.Stage;

/** The JS side of assembly/selection.ts: finds the best `limit` of a stream of scores. */
export class Selection<Score> extends Region<SelectionKernel> {
  /** The number of winners. It is above 0, so the region keeps its contents if it is evicted. */
  readonly size: number;
  private readonly codec: KeyCodec<Score>;
  private readonly scoreType: ScoreType;

  constructor(scoreType: ScoreType, order: Order, limit: number) {
    super(SELECTION);
    this.scoreType = scoreType;
    this.size = limit;
    this.codec = KeyCodec.of(scoreType, order);
    this.allocate(this.kernel.selectionBytes(this.codec.type, limit));
    this.init();
  }

  /** `first` is the position of `scores[0]`. Gives `false`, and is of no further use, at a NaN. */
  feed(scores: Column<Score>, first: number): boolean {
    this.wake();
    const { arena, codec, base } = this;
    const { length } = scores;
    // Widening these to doubles here would take longer than the kernel's whole pass.
    const isF32 = scores instanceof Float32Array;
    if (isF32) new Float32Array(arena.bytes.buffer, Address.StagedKeys, length).set(scores);
    else codec.stageScores(arena, scores as unknown as TypedColumn);
    const { low, high } = codec;
    return this.kernel.selectionFeed(base, length, first, low, high, isF32 ? 1 : 0) === length;
  }

  /** Forgets the scores so far, but goes on skipping any that is worse than all their winners. */
  restart(): void {
    this.wake();
    this.kernel.selectionFinish(this.base);
  }

  /** The winners' positions and scores. Among equal scores, the lower position is listed first. */
  finish(): [indices: Column<number>, scores: Column<Score>] {
    this.wake();
    const { arena, codec, base, size } = this;
    const indicesAt = base + (this.kernel.selectionFinish(base) >>> 0);
    const keysAt = (base + Size.Header) >> codec.shift;
    const scores = newColumn<Score>(this.scoreType, size);
    for (let index = 0; index < size; index++)
      scores[index] = codec.readScore(arena, keysAt + index);
    return [new Uint32Array(arena.bytes.buffer, indicesAt, size).slice(), scores];
  }

  protected init(): void {
    this.kernel.selectionInit(this.base, this.codec.type, this.size, randomSeed());
  }
}
