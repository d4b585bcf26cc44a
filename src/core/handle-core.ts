import { pushAll } from "../engine/columns.ts";
import { Id, type KeyedEngine, State } from "../engine/engine.ts";
import { ScoreType } from "../engine/score-type.ts";
import { Outcome, Rule } from "../engine/write-rule.ts";
import { badArgument } from "../errors.ts";
import type { HandleTable } from "../items/handle-table.ts";
import { checkScore } from "./checks.ts";
import { QueueCore } from "./queue-core.ts";
import type { NewScore } from "./types.ts";

/** Behind `AddressableHeap`: a handle names a slot, for as long as its entry is there. */
export class HandleCore<Item, Score> extends QueueCore<
  Item,
  Score,
  KeyedEngine<Score>,
  HandleTable<Item>
> {
  push(item: Item, score: Score): number {
    const { tree, table } = this;
    this.beforeChangeOf(item);
    if (tree !== undefined && typeof score === "number") {
      table.idFor(item, tree.size);
      const slot = tree.add(score);
      if (slot !== Id.None) {
        table.set(slot, item);
        this.afterWrite();
        return table.handleAt(slot);
      }
    }
    const slot = this.insert(item, checkScore(this.scoreType, score));
    return this.table.handleAt(slot);
  }

  pop(): Item | undefined {
    const { tree } = this;
    if (tree === undefined || this.state !== State.Open) return this.popAt(this.engine);
    return tree.size === 0 ? undefined : this.table.release(tree.first(true));
  }

  override peek(): Item | undefined {
    const { tree } = this;
    return tree === undefined || tree.size === 0 ? super.peek() : this.table.get(tree.first(false));
  }

  change(handle: number, score: NewScore<Score>): Score | undefined {
    const { tree } = this;
    this.beforeChange();
    const slot = this.slotOf(handle);
    if (tree !== undefined && typeof score === "number" && slot !== Id.None) {
      if (tree.write(slot, score, Rule.IfPresent) === Outcome.Replaced) {
        this.afterWrite();
        return tree.foundScore() as Score;
      }
    }
    return this.changeAt(slot, score);
  }

  remove(handle: number): Item | undefined {
    const { tree } = this;
    this.beforeChange();
    const slot = this.slotOf(handle);
    if (slot === Id.None) return undefined;
    const wasThere = tree === undefined ? this.removeAt(slot) !== undefined : tree.find(slot, true);
    return wasThere ? this.table.release(slot) : undefined;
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
