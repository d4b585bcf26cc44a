import { badArgument } from "../api/errors.ts";
import { pushAll } from "../engine/columns.ts";
import { Id, type KeyedEngine, State } from "../engine/engine.ts";
import { ScoreType } from "../engine/score-type.ts";
import { Outcome, Rule } from "../engine/write-rule.ts";
import type { HandleTable } from "../items/handle-table.ts";
import { QueueCore } from "./queue-core.ts";
import type { NewScore } from "./types.ts";

/** Behind `AddressableHeap`: a handle names a slot, for as long as its entry is there. */
export class HandleCore<Item, Score> extends QueueCore<
  Item,
  Score,
  KeyedEngine<Score>,
  HandleTable<Item>
> {
  push(item: Item, score: Score | undefined): number {
    const { tree, table } = this;
    const slot =
      tree !== undefined && this.state === State.Open && this.isItem(item)
        ? tree.add(score, table.room, 0)
        : Id.None;
    if (slot === Id.None) return this.pushOther(item, score);
    table.set(slot, item);
    return table.handleAt(slot);
  }

  pop(): Item | undefined {
    const slot = this.state === State.Open ? this.tree?.first(1) : undefined;
    return slot === undefined ? this.popAt(this.engine) : this.table.release(slot);
  }

  override peek(): Item | undefined {
    const slot = this.tree?.first(0);
    return slot === undefined ? super.peek() : this.table.get(slot);
  }

  change(handle: number, score: NewScore<Score>): Score | undefined {
    const { tree } = this;
    return tree !== undefined &&
      this.state === State.Open &&
      tree.write(this.table.findQuickly(handle), score, Rule.IfPresent) === Outcome.Replaced
      ? (tree.foundScore() as Score)
      : this.changeOther(handle, score);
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

  /** Every entry keeps its slot, so only the room after the last of them can go. */
  protected override rebuild(wanted: number): void {
    const entries = this.engine.inWriteOrder();
    const isMove = wanted === this.engine.capacity && this.engine.freeSlots !== undefined;
    const free =
      (isMove && entries.ids.length > 0 && this.engine.freeSlots?.()) || vacantBetween(entries.ids);
    const used = entries.ids.length + free.length;
    const engine = this.parts.engine(this, Math.max(wanted, used));
    const table = this.parts.table(this.itemType === ScoreType.U32, this.tier);
    table.copyFrom(this.table, used);
    pushAll(engine, entries);
    // This puts them on the new engine's free list.
    for (const slot of free) engine.remove(engine.push(slot, entries.scores[0]));
    this.replaceParts(engine, table);
  }

  private pushOther(item: Item, score: Score | undefined): number {
    if (score === undefined) return this.push(item, this.scoreFor(item));
    const slot = this.checkAndInsert(item, score);
    return this.table.handleAt(slot);
  }

  private changeOther(handle: number, score: NewScore<Score>): Score | undefined {
    this.beforeChange();
    return this.changeAt(this.slotOf(handle), score);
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

function badHandle(handle: unknown): Error {
  return badArgument("handle", handle, "the number that push gave");
}
