import type { KeyedEngine } from "../engine/engine.ts";
import { hasNumbers } from "../engine/score-type.ts";
import { type TreeOwner, WinnerTree } from "../engine/wasm/winner-tree.ts";
import { Rule } from "../engine/write-rule.ts";
import type { ItemTable } from "../items/item-table.ts";
import { Slot } from "../items/slot-table.ts";
import { outOfLine } from "../out-of-line.ts";
import { checkScore } from "./checks.ts";
import { State } from "./core.ts";
import { QueueCore } from "./queue-core.ts";

/** A score, or what makes one of the old score. */
export type NewScore<Score> = Score | ((old: Score) => Score);

/**
 * A queue whose entries can be found again, by their slots in a winner tree. A subclass says how a
 * caller names a slot. See `HeapCore` for why numbers on WASM have a short way of their own.
 */
export abstract class TreeCore<
    Item,
    Score,
    Made extends KeyedEngine<Score>,
    Table extends ItemTable<Item>,
  >
  extends QueueCore<Item, Score, Made, Table>
  implements TreeOwner
{
  /** The engine, if it is one tree of numbers on WASM. */
  declare protected tree: WinnerTree<Score> | undefined;

  abstract writeDeclined(slot: number, value: unknown, rule: Rule): unknown;

  override get size(): number {
    const { tree } = this;
    return tree === undefined ? this.engine.size : tree.size;
  }

  pop(): Item | undefined {
    const { tree } = this;
    if (tree === undefined || this.state !== State.Open)
      return outOfLine(this.popAt, this, this.engine);
    return tree.size === 0 ? undefined : this.table.release(tree.pop());
  }

  override peekScore(): Score | undefined {
    const { tree } = this;
    if (tree === undefined) return outOfLine(super.peekScore, this);
    return tree.size === 0 ? undefined : (tree.numberAt(tree.peek()) as Score);
  }

  /** The short way counts no writes, so the first after this takes the general way. */
  override watch(): () => boolean {
    this.tree?.closeShortWay();
    return super.watch();
  }

  protected override findShortCuts(): void {
    const { engine } = this;
    this.tree = engine instanceof WinnerTree && hasNumbers(this.scoreType) ? engine : undefined;
    // An iterator that outlasts the change of engine has to notice the next write.
    this.tree?.closeShortWay();
  }

  /** The slot if it has an entry, or else `Slot.Absent`. The next three take what this gives. */
  protected occupied(slot: number): number {
    return slot !== Slot.Absent && this.engine.has(slot) ? slot : Slot.Absent;
  }

  protected scoreIn(slot: number): Score | undefined {
    return slot === Slot.Absent ? undefined : this.engine.scoreAt(slot);
  }

  /** Gives the previous score. The queue must be open. */
  protected changeIn(slot: number, score: NewScore<Score>): Score | undefined {
    const { tree } = this;
    return tree !== undefined && slot !== Slot.Absent && typeof score === "number"
      ? (tree.writeNumber(slot, score, Rule.Replace, this) as Score)
      : outOfLine(this.changeAny, this, slot, score);
  }

  /** Gives the item. The queue must be open, and the slot occupied. */
  protected removeFrom(slot: number): Item {
    if (this.tree === undefined) this.guarded(this.removeAny, slot);
    else this.tree.remove(slot);
    this.afterWrite();
    return this.table.release(slot);
  }

  protected changeAny(slot: number, score: NewScore<Score>): Score | undefined {
    const previous = this.scoreIn(slot);
    let wanted = score;
    if (typeof score === "function") {
      if (previous === undefined) return undefined;
      wanted = this.guarded(applied, score as (old: Score) => Score, previous);
    }
    const checked = checkScore<Score>(this.scoreType, wanted);
    if (previous !== undefined) this.guarded(this.rewrite, slot, checked);
    return previous;
  }

  protected rewrite(slot: number, score: Score): void {
    this.engine.rewrite(slot, score);
    this.afterWrite();
    if (this.isBusy(this.size)) this.moveIfDue(this.size);
  }

  private removeAny(slot: number): void {
    this.engine.remove(slot);
  }
}

function applied<Score>(change: (old: Score) => Score, old: Score): Score {
  return change(old);
}
