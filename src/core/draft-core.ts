import { type Engine, Tier } from "../engine/engine.ts";
import { hasNumbers, ScoreType, signOf } from "../engine/score-type.ts";
import { Desk } from "../engine/wasm/abi.ts";
import { DeskTree, isDeskOpen, wantDesk } from "../engine/wasm/desk.ts";
import { lengthened } from "../lengthened.ts";
import { outOfLine } from "../out-of-line.ts";
import { checkScore } from "./checks.ts";
import { State } from "./core.ts";
import { HeapCore, PLAIN_PARTS } from "./heap-core.ts";
import type { Settings } from "./settings.ts";
import { Move } from "./tiers.ts";
import type { Entry } from "./types.ts";

/** A search that outgrows its first few slots seldom stops before this. */
const USUAL_SLOTS = 256;

export function createHeapCore<Item, Score>(
  settings: Settings<Item, Score>,
): DraftCore<Item, Score> {
  const core = new DraftCore<Item, Score>(settings, PLAIN_PARTS as never);
  if (core.tier === Tier.Js) core.beginDraft();
  return core;
}

/**
 * A heap that is new or was cleared is a draft: its keys are on the desk, its items in one array, and
 * its engine is empty. Most searches are over before they need more. A draft can only push, peek, pop
 * and clear. Any other call, a full desk or the loss of the desk moves the entries to the engine.
 */
export class DraftCore<Item, Score, Made extends Engine<Score> = Engine<Score>> extends HeapCore<
  Item,
  Score,
  Made
> {
  private draft: DeskTree | undefined = undefined;
  /** By slot: the draft's items, with `undefined` for those that have left. */
  private drafted: (Item | undefined)[] = noItems();
  /** One that has had to end a draft does not try again. */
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

  override push(item: Item, score: Score | undefined): void {
    const { draft } = this;
    if (draft === undefined) super.push(item, score);
    else if (score === undefined) this.appendScored(draft, item);
    else this.append(draft, item, score);
  }

  override pop(): Item | undefined {
    const { draft } = this;
    if (draft === undefined) return super.pop();
    if (this.state !== State.Open || !draft.hasFirst()) return this.popDeclined();
    const slot = draft.take();
    const item = this.drafted[slot];
    this.drafted[slot] = undefined;
    return item;
  }

  override peek(): Item | undefined {
    const { draft } = this;
    if (draft === undefined) return super.peek();
    return draft.hasFirst() ? this.drafted[draft.first] : this.peekAt(this.engineForFirst());
  }

  override peekScore(): Score | undefined {
    const { draft } = this;
    if (draft === undefined) return super.peekScore();
    if (draft.hasFirst()) return (draft.keyAt(draft.first) * this.sign) as Score;
    return this.peekScoreAt(this.engineForFirst());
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
    this.draft = new DeskTree();
    this.afterWrite();
  }

  override endDraft(): this {
    const { draft, drafted } = this;
    if (draft === undefined) return this;
    // An engine that was evicted comes back now, which is the one step that can fail.
    this.engine.clear();
    this.draft = undefined;
    this.drafted = noItems();
    this.mayDraft = draft.used === 0;
    for (let slot = 0; slot < draft.used; slot++) {
      const item = drafted[slot];
      if (item !== undefined) this.insert(item, (draft.keyAt(slot) * this.sign) as Score);
    }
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

  /** The short way. It is one piece, since V8 counts the bytes of each call against what it inlines. */
  private append(draft: DeskTree, item: Item, score: Score): void {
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

  /** If `scoreOf` ends the draft, that has no room left. */
  private appendScored(draft: DeskTree, item: Item): void {
    this.append(draft, item, this.scoreFor(item));
  }

  private appendDeclined(item: Item, score: Score): void {
    outOfLine(this.appendAny, this, item, score);
  }

  private appendAny(item: Item, given: Score): void {
    const score = this.beforeWrite(item, given);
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

  private popDeclined(): Item | undefined {
    return this.popAt(this.engineForFirst());
  }

  /** For a draft that cannot give its first entry: it has none, or has lost the desk. */
  private engineForFirst(): Made {
    return (this.size > 0 ? this.endDraft() : this).engine;
  }
}

/** Not -0, which takes the general way to lose its sign. */
function isStoredU32(value: unknown): boolean {
  return typeof value === "number" && Object.is(value >>> 0, value);
}

function noItems(): undefined[] {
  return [undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined];
}
