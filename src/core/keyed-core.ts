// biome-ignore-all lint/suspicious/noSelfCompare: the test for NaN that leaves V8 the most room to inline

import type { KeyedEngine } from "../engine/engine.ts";
import type { WinnerTree } from "../engine/wasm/winner-tree.ts";
import { Rule } from "../engine/write-rule.ts";
import { Slot } from "../items/slot-table.ts";
import { outOfLine } from "../out-of-line.ts";
import { addDelta, checkItem, checkScore } from "./checks.ts";
import { State } from "./core.ts";
import { makeStats } from "./stats.ts";
import type { NewScore } from "./tree-core.ts";
import type { Stats, Update } from "./types.ts";
import { UniqueCore } from "./unique-core.ts";

/**
 * Behind the classes that hold each item once. Every write is one `Rule`, which `writeAny` follows on
 * any engine. Numbers on WASM try the tree's own short way first.
 */
export class KeyedCore<
  Item,
  Score,
  Made extends KeyedEngine<Score> = KeyedEngine<Score>,
> extends UniqueCore<Item, Score, Made> {
  private readonly created: number = Date.now();
  private updates = 0;

  push(item: Item, given: Score | undefined): Score | undefined {
    const score = given === undefined ? this.scoreFor(item) : given;
    if (this.tree === undefined) return outOfLine(this.writeAny, this, item, score, Rule.Replace);
    const previous = this.writeNumber(item, score, Rule.Replace);
    return previous === previous ? (previous as Score) : undefined;
  }

  update(item: Item, delta: Score): Update<Score> {
    let previous: Score | undefined;
    let score: Score;
    if (this.tree === undefined) {
      ({ previous, score } = outOfLine(this.updateAny, this, item, delta));
    } else {
      const found = this.writeNumber(item, delta, Rule.Add);
      this.updates++;
      score = ((found === found ? found : this.tree.zero) + (delta as number)) as Score;
      previous = found === found ? (found as Score) : undefined;
    }
    // Made in one place and last, so that V8 can leave it out where the caller does not keep it.
    return { previous, score };
  }

  /** Gives whether it wrote. */
  pushIf(item: Item, given: Score | undefined, rule: Rule): boolean {
    const score = given === undefined ? this.scoreFor(item) : given;
    if (this.tree === undefined) return outOfLine(this.pushAnyIf, this, item, score, rule);
    const previous = this.writeNumber(item, score, rule);
    return previous !== previous || ((score as number) - previous) * rule > 0;
  }

  score(item: Item): Score | undefined {
    if (!this.isItem(item)) checkItem(this.itemType, item);
    return this.scoreIn(this.slotOf(item));
  }

  change(item: Item, score: NewScore<Score>): Score | undefined {
    this.beforeChangeOf(item);
    return this.changeIn(this.slotOf(item), score);
  }

  remove(item: Item): Score | undefined {
    this.beforeChangeOf(item);
    const slot = this.slotOf(item);
    const score = this.scoreIn(slot);
    if (slot !== Slot.Absent) this.removeFrom(slot);
    return score;
  }

  stats(): Stats {
    const { scores } = this.engine.unordered();
    return makeStats(this.created, this.updates, scores, (a, b) => this.ascending(a, b));
  }

  writeDeclined(slot: number, value: unknown, rule: Rule): Score | undefined {
    return outOfLine(this.writeAny, this, this.table.get(slot), value as Score, rule);
  }

  /** For a queue that has a `tree`. Gives the previous score, or NaN. */
  private writeNumber(item: Item, value: Score, rule: Rule): number {
    if (typeof item === "number" && item >>> 0 === item && this.state === State.Open) {
      const { table } = this;
      const tree = this.tree as WinnerTree<Score>;
      if (item < table.owned) return tree.writeNumber(item | 0, value, rule, this);
      if (item < table.reach) return this.writeByCell(item | 0, value, rule);
    }
    return this.writeListed(item, value, rule);
  }

  /** A search mostly pushes a new node where it has just popped one. */
  private writeByCell(item: number, value: Score, rule: Rule): number {
    const { table } = this;
    const tree = this.tree as WinnerTree<Score>;
    const slot = table.findInCell(item);
    if (slot >= 0) return tree.writeNumber(slot, value, rule, this);
    if (!table.canRelist() || !this.isSureFor(tree, value))
      return this.writeListed(item as Item, value, rule);
    tree.insertNumber(table.relist(item), value as number);
    return NaN;
  }

  /** It lists a new item only if the tree is sure to take it. */
  private writeListed(item: Item, value: Score, rule: Rule): number {
    const tree = this.tree as WinnerTree<Score>;
    const table = this.table;
    if (table.hasList() && this.state === State.Open && this.isItem(item)) {
      const slot = table.find(item);
      if (slot >= 0) return tree.writeNumber(slot, value, rule, this);
      if (this.isSureFor(tree, value)) {
        tree.insertNumber(table.addMissed(item), value as number);
        return NaN;
      }
    }
    return +(outOfLine(this.writeAny, this, item, value, rule) as number);
  }

  private isSureFor(tree: WinnerTree<Score>, value: Score): boolean {
    return tree.size < this.capacity && tree.takes(this.table.nextListed(), value);
  }

  private updateAny(item: Item, delta: Score): Update<Score> {
    const previous = this.writeAny(item, delta, Rule.Add);
    this.updates++;
    if (previous === undefined) return { previous, score: checkScore(this.scoreType, delta) };
    return { previous, score: ((previous as number) + (delta as number)) as Score };
  }

  private pushAnyIf(item: Item, score: Score, rule: Rule): boolean {
    const { writes } = this;
    this.writeAny(item, score, rule);
    return this.writes !== writes;
  }

  /** Gives the previous score. */
  private writeAny(item: Item, value: Score, rule: Rule): Score | undefined {
    this.beforeChangeOf(item);
    const slot = this.slotOf(item);
    const previous = this.scoreIn(slot);
    const score: Score =
      rule === Rule.Add
        ? addDelta(this.scoreType, previous, value)
        : checkScore(this.scoreType, value);
    if (previous === undefined) this.insert(item, score);
    else if (
      rule > Rule.IfHigher ||
      (rule !== Rule.IfAbsent && this.ascending(score, previous) * rule > 0)
    )
      this.guarded(this.rewrite, slot, score);
    return previous;
  }
}
