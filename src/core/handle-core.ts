import type { KeyedEngine } from "../engine/engine.ts";
import { badArgument } from "../errors.ts";
import type { HandleTable } from "../items/handle-table.ts";
import { Slot } from "../items/slot-table.ts";
import { outOfLine } from "../out-of-line.ts";
import { checkScore } from "./checks.ts";
import { type NewScore, TreeCore } from "./tree-core.ts";

/** Behind `AddressableHeap`: a handle names a slot, for as long as its entry is there. */
export class HandleCore<Item, Score> extends TreeCore<
  Item,
  Score,
  KeyedEngine<Score>,
  HandleTable<Item>
> {
  push(item: Item, given: Score | undefined): number {
    if (given !== undefined) this.beforeChangeOf(item);
    const score = given === undefined ? this.scoreFor(item) : given;
    const { tree, table } = this;
    const slot = table.nextSlot();
    if (tree !== undefined && tree.size < this.capacity && tree.takes(slot, score)) {
      tree.insertNumber(table.add(item), score as number);
    } else {
      outOfLine(this.pushAny, this, item, score);
    }
    return table.handleAt(slot);
  }

  change(handle: number, score: NewScore<Score>): Score | undefined {
    this.beforeChange();
    return this.changeIn(this.slotOf(handle), score);
  }

  remove(handle: number): Item | undefined {
    this.beforeChange();
    const slot = this.slotOf(handle);
    return slot === Slot.Absent ? undefined : this.removeFrom(slot);
  }

  has(handle: number): boolean {
    return this.slotOf(handle) !== Slot.Absent;
  }

  get(handle: number): Item | undefined {
    const slot = this.slotOf(handle);
    return slot === Slot.Absent ? undefined : this.table.get(slot);
  }

  score(handle: number): Score | undefined {
    return this.scoreIn(this.slotOf(handle));
  }

  peekHandle(): number | undefined {
    return this.size === 0 ? undefined : this.table.handleAt(this.engine.peek());
  }

  writeDeclined(slot: number, value: unknown): Score | undefined {
    return outOfLine(this.changeAny, this, slot, value as Score);
  }

  protected override swapFirst(item: Item, score: Score): Item {
    const slot = this.engine.peek();
    const first = super.swapFirst(item, score);
    this.table.renew(slot);
    return first;
  }

  protected override shouldCompact(): boolean {
    return false;
  }

  /** Every entry keeps its slot, so only the room after the last of them goes. */
  protected override shrinkTo(wanted: number): void {
    const entries = this.engine.inWriteOrder();
    const slots = entries.ids.reduce((end, slot) => Math.max(end, slot + 1), 0);
    const capacity = Math.max(wanted, slots);
    const table = this.createTable(0);
    table.keepFrom(this.table, slots, (slot) => this.engine.has(slot));
    table.reserve(capacity);
    this.rebuild(entries, capacity, this.table);
    this.table = table;
    this.capacity = capacity;
  }

  private pushAny(item: Item, score: Score): void {
    this.insert(item, checkScore(this.scoreType, score));
  }

  private slotOf(handle: number): number {
    if (typeof handle !== "number") throw badHandle(handle);
    return this.occupied(this.table.find(handle));
  }
}

function badHandle(handle: unknown): Error {
  return badArgument("handle", handle, "the number that push gave");
}
