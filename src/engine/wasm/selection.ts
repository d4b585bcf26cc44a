import { randomSeed } from "../../runtime/seed.ts";
import type { Order } from "../engine.ts";
import { type Column, newColumn, type ScoreType, type TypedColumn } from "../score-type.ts";
import { Size } from "./abi.ts";
import { SELECTION, type SelectionKernel } from "./kernel.ts";
import { KeyCodec } from "./key-codec.ts";
import { Region } from "./region.ts";

/** The most scores that one `feed` takes. */
export const CHUNK: number = Size.Stage;

/** The JS side of assembly/selection.ts: finds the best `limit` of a stream of scores. */
export class Selection<Score> extends Region<SelectionKernel> {
  /** The entries that it will end with. Being above 0, it also makes eviction keep the contents. */
  readonly size: number;
  private readonly codec: KeyCodec<Score>;
  private readonly scoreType: ScoreType;
  private fed = 0;

  constructor(scoreType: ScoreType, order: Order, limit: number) {
    super(SELECTION);
    this.scoreType = scoreType;
    this.size = limit;
    this.codec = KeyCodec.of(scoreType, order);
    this.allocate(this.kernel.selectionBytes(this.codec.type, limit));
    this.init();
  }

  /** Gives `false`, and is of no further use, if one of the scores is NaN. */
  feed(scores: Column<Score>): boolean {
    this.wake();
    const { arena, codec } = this;
    codec.stageScores(arena, scores as unknown as TypedColumn);
    const taken = this.kernel.selectionFeed(
      this.base,
      scores.length,
      this.fed,
      codec.low,
      codec.high,
    );
    this.fed += taken;
    return taken === scores.length;
  }

  /** The winners' places in the stream, in order, and their scores. */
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
