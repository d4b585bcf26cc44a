import { badArgument } from "../api/errors.ts";
import { toWriteOrder } from "../engine/columns.ts";
import { type Columns, Id, type KeyedEngine, State } from "../engine/engine.ts";
import { Outcome, Rank, Rule } from "../engine/write-rule.ts";
import { isRank } from "../items/handle.ts";
import type { HandleTable } from "../items/handle-table.ts";
import { checkHandles } from "../snapshot/handles.ts";
import type { SavedHandles, Snapshot } from "../snapshot/snapshot.ts";
import { type ItemColumns, QueueCore } from "./queue-core.ts";
import type { NewScore } from "./types.ts";

/** Behind `AddressableHeap`: a handle names a slot, for as long as its entry is there. */
export class HandleCore<Item, Score> extends QueueCore<
  Item,
  Score,
  KeyedEngine<Score>,
  HandleTable<Item>
> {
  /** The rank bits that `change` passes to the kernel when given no rank, so that the entry keeps its own. */
  private readonly keepRank: number = this.settings.ranks ? Rank.Keep : 0;

  /** Without the option `ranks`, a rank is ignored. */
  checkRank(rank: number): number | undefined {
    if (!this.settings.ranks) return undefined;
    if (isRank(rank)) return rank | 0;
    throw badRank(rank);
  }

  push(item: Item, score: Score | undefined, rank: number): number {
    const { tree, table } = this;
    const slot =
      tree !== undefined && this.state === State.Open && this.isItem(item)
        ? tree.add(score, table.room, rank << Rank.Shift)
        : Id.None;
    return slot === Id.None ? this.pushOther(item, score, rank) : table.set(slot, item);
  }

  pop(): Item | undefined {
    const slot = this.state === State.Open ? this.tree?.first(1) : undefined;
    return slot === undefined ? this.popAt(this.engine) : this.table.release(slot);
  }

  override peek(): Item | undefined {
    const slot = this.tree?.first(0);
    return slot === undefined ? super.peek() : this.table.get(slot);
  }

  change(handle: number, score: NewScore<Score>, rank: number | undefined): Score | undefined {
    const { tree } = this;
    const how = Rule.IfPresent | (rank === undefined ? this.keepRank : rank << Rank.Shift);
    return tree !== undefined &&
      this.state === State.Open &&
      tree.write(this.table.findQuickly(handle), score, how) === Outcome.Replaced
      ? (tree.foundScore() as Score)
      : this.changeOther(handle, score, rank);
  }

  remove(handle: number): Item | undefined {
    const { tree, table } = this;
    const slot = table.findQuickly(handle);
    return tree !== undefined && this.state === State.Open && tree.find(slot, 1)
      ? table.release(slot)
      : this.removeOther(handle);
  }

  get(handle: number): Item | undefined {
    return this.score(handle) === undefined ? undefined : this.table.get(this.slotOf(handle));
  }

  score(handle: number): Score | undefined {
    return this.scoreAt(this.slotOf(handle));
  }

  peekHandle(): number | undefined {
    return this.size === 0 ? undefined : this.table.handleAt(this.engine.peek());
  }

  rank(handle: number): number | undefined {
    return this.score(handle) === undefined ? undefined : this.rankAt(this.slotOf(handle));
  }

  handles(): number[] {
    return Array.from(this.leadingIn(this.engine, this.size).ids, (id) => this.table.handleAt(id));
  }

  override contents(): unknown {
    const entries = super.contents();
    if (!this.settings.ranks || this.state === State.Disposed) return entries;
    const ranks = this.ranksOf(this.leadingIn(this.engine, this.size).ids);
    return (entries as unknown[][]).map((entry, index) => [...entry, ranks[index]]);
  }

  override snapshot(): Snapshot {
    const { table, settings } = this;
    const entries = this.leadingIn(this.engine, this.size);
    const saved = {
      lastHandle: table.highest,
      handles: Array.from(entries.ids, (slot) => table.handleAt(slot)),
      ...(settings.ranks && { ranks: Array.from(this.ranksOf(entries.ids)) }),
    };
    return { options: settings, saved, ...this.withItems(entries) };
  }

  override restore(entries: ItemColumns<Item, Score>, saved: SavedHandles | undefined): void {
    if (saved === undefined) {
      super.restore(entries, saved);
      return;
    }
    const { items, scores } = entries;
    checkHandles(saved, items.length, (index) => this.isAhead(scores[index - 1], scores[index]));
    const ranks = Int8Array.from((this.settings.ranks && saved.ranks) || []);
    // With room to spare, most entries can have the slots that their handles name.
    const room = Math.min(2 * items.length, this.settings.maxSize ?? Infinity, this.mostEntries);
    if (items.length > room) this.makeRoom(items.length);
    this.moveIfDue(items.length);
    this.table = this.createTable();
    const ids = this.table.restore(items, Float64Array.from(saved.handles), saved.lastHandle, room);
    const lists = toWriteOrder({ ids, scores: scores.slice(), ranks }, this.settings.lifo);
    this.guarded(() => this.refill(lists, lists.ranks, vacantBetween(ids), this.engine.capacity));
  }

  protected override newcomerWinsTie(): boolean {
    const rank = this.rankAt(this.engine.peek());
    return rank === 0 ? this.settings.lifo : rank > 0;
  }

  /** Every entry keeps its slot, so only the room after the last of them can go. */
  protected override rebuild(wanted: number): void {
    const entries = this.engine.inWriteOrder();
    const isMove = wanted === this.engine.capacity && this.engine.freeSlots !== undefined;
    const free =
      (isMove && entries.ids.length > 0 && this.engine.freeSlots?.()) || vacantBetween(entries.ids);
    this.refill(entries, this.ranksOf(entries.ids), free, wanted);
  }

  /** Replaces the engine and the table. Each entry gets its slot from `ids`, and `free` is the free list. */
  private refill(
    { ids, scores }: Columns<Score>,
    ranks: Int8Array,
    free: number[],
    wanted: number,
  ): void {
    const used = ids.length + free.length;
    const engine = this.parts.engine(this, Math.max(wanted, used));
    const table = this.createTable();
    table.copyFrom(this.table, used);
    for (let index = 0; index < ids.length; index++)
      engine.push(ids[index], scores[index], ranks[index]);
    // This puts them on the new engine's free list.
    for (const slot of free) engine.remove(engine.push(slot, scores[0]));
    this.replaceParts(engine, table);
  }

  private ranksOf(slots: Uint32Array): Int8Array {
    return Int8Array.from(slots, (slot) => this.rankAt(slot));
  }

  private pushOther(item: Item, score: Score | undefined, rank: number): number {
    if (score === undefined) return this.push(item, this.scoreFor(item), rank);
    const slot = this.insert(item, this.beforeWrite(item, score), undefined, rank);
    return this.table.handleAt(slot);
  }

  private changeOther(
    handle: number,
    score: NewScore<Score>,
    rank: number | undefined,
  ): Score | undefined {
    this.beforeChange();
    return this.changeAt(this.slotOf(handle), score, rank);
  }

  private removeOther(handle: number): Item | undefined {
    this.beforeChange();
    const slot = this.slotOf(handle);
    return this.removeAt(slot) === undefined ? undefined : this.table.release(slot);
  }

  /** The slot may be vacant. */
  private slotOf(handle: number): number {
    if (typeof handle !== "number") throw badHandle(handle);
    return this.table.find(handle);
  }
}

/** The slots below the highest of these that are not among them, highest first. */
function vacantBetween(slots: Uint32Array): number[] {
  const vacant: number[] = [];
  let next = 0;
  for (const slot of slots.slice().sort()) {
    while (next < slot) vacant.push(next++);
    next++;
  }
  return vacant.reverse();
}

function badRank(rank: unknown): Error {
  return badArgument("rank", rank, `an integer from ${Rank.Least} to ${Rank.Most}`, "number");
}

function badHandle(handle: unknown): Error {
  return badArgument("handle", handle, "the number that push gave");
}
