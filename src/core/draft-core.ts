import { type Engine, Tier } from "../engine/engine.ts";
import { hasNumbers, newColumn, ScoreType, signOf } from "../engine/score-type.ts";
import { Desk } from "../engine/wasm/abi.ts";
import { DeskTree, isDeskOpen, shunDesk, wantDesk } from "../engine/wasm/desk.ts";
import { eightVacant, lengthened } from "../lengthened.ts";
import { outOfLine } from "../out-of-line.ts";
import { Frames, needStackRoom } from "../stack-room.ts";
import { checkScore } from "./checks.ts";
import { State } from "./core.ts";
import { HeapCore, PLAIN_PARTS } from "./heap-core.ts";
import type { Settings } from "./settings.ts";
import { Move } from "./tiers.ts";
import type { Entry } from "./types.ts";

/** A search that outgrows its first few slots seldom stops before this. */
const USUAL_SLOTS = 256;
/** Never written. It spares a heap with no draft an array of its own. */
const NO_DRAFT: undefined[] = [undefined];

export function createHeapCore<Item, Score>(
  settings: Settings<Item, Score>,
): DraftCore<Item, Score> {
  const core = new DraftCore<Item, Score>(settings, PLAIN_PARTS as never);
  if (core.tier === Tier.Js) core.beginDraft();
  return core;
}

/**
 * Once the desk is open, a heap that is new or ends a search with `clear` begins a draft: its keys are
 * on the desk, its items in one array, and its engine is unused. A draft can only push finite scores,
 * peek, pop and clear. Anything else, a full desk or the loss of the desk moves its entries to the engine.
 */
export class DraftCore<Item, Score, Made extends Engine<Score> = Engine<Score>> extends HeapCore<
  Item,
  Score,
  Made
> {
  /** The face chooses by this how to push and pop, which spares a heap on its engine one call. */
  draft: DeskTree | undefined = undefined;
  /** By slot: the draft's items, with `undefined` for those that have left. */
  private drafted: (Item | undefined)[] = NO_DRAFT;
  /** One that has had to end a draft with slots in use does not try again. */
  private mayDraft: boolean =
    this.onWasm === Tier.Buckets &&
    this.settings.engine !== "js" &&
    !this.settings.lifo &&
    hasNumbers(this.scoreType);
  private readonly sign: number = signOf(this.settings.order);

  override get size(): number {
    const { draft } = this;
    return draft === undefined ? super.size : draft.size;
  }

  /** Apart from a push with a score, so that what `scoreOf` gives need not be boxed as that may be. */
  pushScored(item: Item): void {
    const score = this.scoreFor(item);
    const { draft } = this;
    if (draft === undefined) this.put(item, score);
    else this.pushDrafted(draft, item, score);
  }

  /** The short way. The rare ways have methods of their own, since V8 inlines only so many bytes. */
  pushDrafted(draft: DeskTree, item: Item, score: Score): void {
    const slot = draft.used;
    if (
      slot !== draft.limit &&
      this.state === State.Open &&
      typeof score === "number" &&
      (this.scoreType === ScoreType.U32 ? isStoredU32(score) : score - score === 0) &&
      (this.itemType === ScoreType.U32 ? isStoredU32(item) : item !== undefined)
    ) {
      this.drafted[slot] = item;
      draft.append(score * this.sign);
    } else {
      this.appendDeclined(item, score);
    }
  }

  popDrafted(draft: DeskTree): Item | undefined {
    if (this.state !== State.Open || !draft.hasFirst()) return this.popDeclined();
    const slot = draft.take();
    const item = this.drafted[slot];
    this.drafted[slot] = undefined;
    return item;
  }

  override peek(): Item | undefined {
    const { draft } = this;
    if (draft === undefined) return super.peek();
    return draft.hasFirst() ? this.drafted[draft.first] : this.afterLoss()?.peek();
  }

  override peekScore(): Score | undefined {
    return this.draft === undefined ? super.peekScore() : this.firstDraftedScore(this.draft);
  }

  override clear(): void {
    const { draft, drafted, size } = this;
    if (draft === undefined) {
      super.clear();
      // Entries that were never popped are the mark of a search.
      if (size < Move.LeastInWasm || size > Desk.Slots || !this.mayDraft) return;
      if (this.tier !== Tier.Js || this.writes >= Move.BusyWrites) wantDesk(Infinity);
      this.beginDraft();
    } else {
      this.beforeChange();
      for (let slot = draft.used - 1; slot >= 0; slot--) drafted[slot] = undefined;
      draft.clear();
    }
  }

  /** For an empty heap. A draft counts no writes, so this one tells the iterators. */
  beginDraft(): void {
    if (!this.mayDraft || !isDeskOpen()) return;
    this.drafted = eightVacant();
    this.draft = new DeskTree();
    this.afterWrite();
  }

  /** If it throws, as on a full stack, the draft still has every entry. */
  override endDraft(): this {
    const { draft, drafted } = this;
    if (draft === undefined) return this;
    if (draft.size > 0) needStackRoom(Frames.ToUnwind);
    const items = newColumn<Item>(this.itemType, draft.size);
    const scores = newColumn<Score>(this.scoreType, draft.size);
    for (let slot = 0, index = 0; slot < draft.used; slot++) {
      if (drafted[slot] === undefined) continue;
      items[index] = drafted[slot] as Item;
      scores[index++] = (draft.keyAt(slot) * this.sign) as Score;
    }
    this.engine.clear();
    this.table.clear();
    this.draft = undefined;
    try {
      this.pushBatch({ items, scores });
    } catch (error) {
      this.draft = draft;
      throw error;
    }
    this.drafted = NO_DRAFT;
    this.mayDraft = draft.used === 0;
    if (!this.mayDraft) shunDesk();
    draft.clear();
    return this;
  }

  override clone(): this {
    this.endDraft();
    return super.clone();
  }

  protected override listFirst(count: number): Entry<Item, Score>[] {
    this.endDraft();
    return super.listFirst(count);
  }

  protected override moveIfDue(needed: number): void {
    if (this.draft !== undefined) return;
    if (this.mayDraft && needed > this.capacity) wantDesk(this.size);
    super.moveIfDue(needed);
  }

  protected override release(): void {
    if (this.draft !== undefined) this.clear();
    this.draft = undefined;
    super.release();
  }

  private firstDraftedScore(draft: DeskTree): Score | undefined {
    if (draft.hasFirst()) return (draft.keyAt(draft.first) * this.sign) as Score;
    return this.afterLoss()?.peekScore();
  }

  private appendDeclined(item: Item, score: Score): void {
    outOfLine(this.appendAny, this, item, score);
  }

  private appendAny(item: Item, given: Score): void {
    this.beforeChangeOf(item);
    const score = checkScore<Score>(this.scoreType, given);
    const { draft } = this;
    if (draft === undefined || !Number.isFinite(score) || !draft.claim()) {
      this.endDraft().push(item, score);
      return;
    }
    const { used, size } = draft;
    if (size === this.capacity) this.makeRoom(size + 1);
    if (used === this.drafted.length) {
      this.drafted = lengthened(this.drafted, Math.max(USUAL_SLOTS, 2 * used)) as Item[];
    }
    draft.limit = Math.min(this.drafted.length, used + this.capacity - size);
    this.drafted[used] = checkScore<Item>(this.itemType, item);
    draft.append((score as number) * this.sign);
  }

  /** These two are for a draft that has no first entry on the desk: it is empty, or has lost the desk. */
  private popDeclined(): Item | undefined {
    this.beforeChange();
    return this.afterLoss()?.pop();
  }

  private afterLoss(): this | undefined {
    return this.size > 0 ? this.endDraft() : undefined;
  }
}

/** Not -0, which takes the general way to lose its sign. */
function isStoredU32(value: unknown): boolean {
  return typeof value === "number" && value >>> 0 === value && (value > 0 || 1 / value > 0);
}
