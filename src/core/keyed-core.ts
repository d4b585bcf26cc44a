import { queueFull } from "../api/errors.ts";
import {
  type FastTree,
  Id,
  type KeyedEngine,
  type MakeEngine,
  State,
  Tier,
} from "../engine/engine.ts";
import { type Column, ScoreType } from "../engine/score-type.ts";
import { Outcome, Rule } from "../engine/write-rule.ts";
import { codeOf } from "../items/hash.ts";
import type { KeyedTable } from "../items/item-table.ts";
import { KeyTable } from "../items/key-table.ts";
import { OwnIds } from "../items/own-ids.ts";
import { addDelta, checkItem, checkScore } from "./checks.ts";
import { countAbsent } from "./count-absent.ts";
import { type ItemColumns, type Parts, QueueCore } from "./queue-core.ts";
import { makeStats } from "./stats.ts";
import { InTree } from "./tiers.ts";
import type { Entry, NewScore, Stats, Update } from "./types.ts";

/** On WASM, the kernel finds u32 items by itself. In JS, they begin as their own slots. */
export function keyedParts<Item, Score, Made>(
  engine: MakeEngine<Score, Made>,
): Parts<Score, Made, KeyedTable<Item>> {
  return {
    inTree: InTree.All,
    engine,
    table: (areU32, tier, mayOwnSlots) =>
      areU32 && (mayOwnSlots || tier !== Tier.Js) ? new OwnIds() : new KeyTable(areU32),
  };
}

/**
 * Behind the classes that hold each item once. Every write follows one `Rule`. `tryWrite` is the fast
 * path, and `write` does what that declines: other engines, growth, and the errors.
 */
export class KeyedCore<
  Item,
  Score,
  Made extends KeyedEngine<Score> = KeyedEngine<Score>,
> extends QueueCore<Item, Score, Made, KeyedTable<Item>> {
  private readonly created: number = Date.now();
  private updates = 0;

  push(item: Item, score: Score | undefined): Score | undefined {
    const tree = this.itemTree;
    if (tree !== undefined && this.state === State.Open) {
      const outcome = tree.write(item, score, Rule.Replace);
      if (outcome === Outcome.Inserted) return undefined;
      if (outcome === Outcome.Replaced) return tree.foundScore() as Score;
    }
    return this.pushOther(item, score);
  }

  update(item: Item, delta: Score): Update<Score> {
    const outcome = this.tryWrite(item, delta, Rule.Add);
    let previous: Score | undefined;
    let score = delta;
    if (outcome === Outcome.Declined) {
      ({ previous, score } = this.updateOther(item, delta));
    } else {
      this.updates++;
      // A u32 has no -0.
      if (outcome === Outcome.Inserted)
        score = (this.scoreType === ScoreType.U32 ? (delta as number) >>> 0 : delta) as Score;
      else {
        const found = (this.tree as FastTree).foundScore();
        score = (found + (delta as number)) as Score;
        previous = found as Score;
      }
    }
    // Made in one place and last, so that V8 can leave it out where the caller does not keep it.
    return { previous, score };
  }

  /** Gives whether it wrote. */
  pushIf(item: Item, given: Score | undefined, rule: Rule): boolean {
    const score = given === undefined ? this.scoreFor(item) : given;
    const outcome = this.tryWrite(item, score, rule);
    return outcome === Outcome.Declined
      ? this.writeIf(item, score, rule)
      : outcome !== Outcome.Kept;
  }

  change(item: Item, score: NewScore<Score>): Score | undefined {
    if (this.tryWrite(item, score, Rule.IfPresent) === Outcome.Replaced)
      return this.tree?.foundScore() as Score;
    this.beforeChangeOf(item);
    return this.changeAt(this.idOf(item), score);
  }

  pop(): Item | undefined {
    const tree = this.itemTree;
    return tree !== undefined && this.state === State.Open
      ? (tree.first(1) as Item)
      : this.popOther();
  }

  override peek(): Item | undefined {
    const tree = this.itemTree;
    return tree !== undefined ? (tree.first(0) as Item) : this.peekOther();
  }

  score(item: Item): Score | undefined {
    if (!this.isItem(item)) checkItem(this.itemType, item);
    return this.scoreAt(this.idOf(item));
  }

  remove(item: Item): Score | undefined {
    this.beforeChangeOf(item);
    const id = this.idOf(item);
    const score = this.removeAt(id);
    if (score !== undefined) this.table.release(id);
    return score;
  }

  stats(): Stats {
    const { scores } = this.engine.unordered();
    return makeStats(this.created, this.updates, scores, (a, b) => this.ascending(a, b));
  }

  override isFullFor(item: Item): boolean {
    return super.isFullFor(item) && this.score(item) === undefined;
  }

  override pushPop(item: Item, score: Score): Entry<Item, Score> | undefined {
    if (this.score(item) === undefined) return super.pushPop(item, score);
    const { engine } = this;
    const [firstScore, firstId] = this.atomically(() => {
      engine.rewrite(this.idOf(item), score);
      return [engine.peekScore(), engine.pop()] as const;
    });
    this.afterWrite();
    return [this.table.release(firstId), firstScore];
  }

  override replaceTop(item: Item, score: Score): void {
    const { engine } = this;
    const id = this.idOf(item);
    if (id !== Id.None && id === engine.peek()) {
      this.rewriteAt(id, score);
    } else if (this.scoreAt(id) === undefined) {
      this.beforeAdding(item, this.size);
      super.replaceTop(item, score);
    } else {
      const firstId = this.atomically(() => {
        const popped = engine.pop();
        engine.rewrite(id, score);
        return popped;
      });
      this.afterWrite();
      this.table.release(firstId);
    }
  }

  override pushBatch({ items, scores }: ItemColumns<Item, Score>): void {
    const { size } = this;
    // Counting takes time, so it is only for when the batch might not fit as it is.
    const fits = size + items.length <= Math.min(this.engine.capacity, 2 ** 24);
    const needed = size + (fits ? items.length : this.countNew(items));
    this.makeRoom(needed);
    if (this.areOwnSlots) for (const item of items) this.beforeAdding(item, needed);
    const { engine, table, areOwnSlots } = this;
    table.cover(needed);
    this.atomically(() => {
      for (let index = 0; index < items.length; index++) {
        const code = codeOf(items[index]);
        const known = table.find(items[index], code);
        if (known !== Id.None && (!areOwnSlots || engine.scoreAt(known) !== undefined)) {
          engine.rewrite(known, scores[index]);
          continue;
        }
        const slot = engine.push(table.idFor(items[index], 0), scores[index]);
        table.set(slot, items[index], code);
        if (this.settings.compare) this.undoSteps?.push(table.release.bind(table, slot));
      }
    });
    this.afterWrites(items.length);
  }

  protected override fill(
    engine: Made,
    table: KeyedTable<Item>,
    entries: ItemColumns<Item, Score>,
  ): void {
    if (!table.areOwnIds) {
      super.fill(engine, table, entries);
      return;
    }
    const { items, scores } = entries as unknown as { items: Uint32Array; scores: Column<Score> };
    // Push in item order, so that items 0, 1, 2... need no index. From the first that this
    // displaces, rewrites then set the scores and the order of ties.
    const sorted = items.slice().sort();
    let index = 0;
    for (let at = 0; at < items.length; at++) engine.push(sorted[at], scores[at]);
    while (index < items.length && sorted[index] === items[index]) index++;
    for (; index < items.length; index++) engine.rewrite(items[index], scores[index]);
  }

  /** The item's id, or `Id.None`. A table of `OwnIds` gives an id even for an item that is not in the queue. */
  private idOf(item: Item): number {
    return this.table.find(item, codeOf(item));
  }

  private pushOther(item: Item, given: Score | undefined): Score | undefined {
    const score = given === undefined ? this.scoreFor(item) : given;
    const outcome = this.tryWrite(item, score, Rule.Replace);
    if (outcome === Outcome.Declined) return this.write(item, score, Rule.Replace);
    return outcome === Outcome.Inserted ? undefined : (this.tree?.foundScore() as Score);
  }

  private popOther(): Item | undefined {
    const slot = this.state === State.Open ? this.tree?.first(1) : undefined;
    return slot === undefined ? this.popAt(this.engine) : this.table.release(slot);
  }

  private peekOther(): Item | undefined {
    const slot = this.tree?.first(0);
    return slot === undefined ? super.peek() : this.table.get(slot);
  }

  private tryWrite(item: Item, value: unknown, rule: Rule): Outcome {
    const tree = this.itemTree;
    if (this.state !== State.Open) return Outcome.Declined;
    return tree !== undefined
      ? tree.write(item, value, rule)
      : this.tryWriteBySlot(item, value, rule);
  }

  private tryWriteBySlot(item: Item, value: unknown, rule: Rule): Outcome {
    const { tree, table } = this;
    if (tree === undefined || item === undefined || typeof value !== "number")
      return Outcome.Declined;
    const code = codeOf(item);
    const known = table.find(item, code);
    if (known !== Id.None) return tree.write(known, value, rule);
    if (rule === Rule.IfPresent) return Outcome.Absent;
    table.idFor(item, 0);
    const slot = tree.add(value, table.room as number, 0);
    if (slot === Id.None) return Outcome.Declined;
    table.set(slot, item, code);
    return Outcome.Inserted;
  }

  private updateOther(item: Item, delta: Score): Update<Score> {
    const previous = this.write(item, delta, Rule.Add);
    this.updates++;
    // Not `addDelta`, whose checks `write` has just made.
    if (previous === undefined) return { previous, score: checkScore(this.scoreType, delta) };
    return { previous, score: ((previous as number) + (delta as number)) as Score };
  }

  private writeIf(item: Item, score: Score, rule: Rule): boolean {
    const { writes } = this;
    this.write(item, score, rule);
    return this.writes !== writes;
  }

  /** Gives the previous score. */
  private write(item: Item, value: Score, rule: Rule): Score | undefined {
    this.beforeChangeOf(item);
    const code = codeOf(item);
    const id = this.table.find(item, code);
    const previous = id === Id.None ? undefined : this.engine.scoreAt(id);
    const score: Score =
      rule === Rule.Add
        ? addDelta(this.scoreType, previous, value)
        : checkScore(this.scoreType, value);
    if (previous === undefined) {
      const { size } = this.engine;
      if (size !== this.settings.maxSize) this.beforeAdding(item, size);
      this.insert(item, score, code);
    } else if (rule < Rule.IfAbsent || this.beats(score, previous, rule)) {
      this.rewriteAt(id, score);
    }
    return previous;
  }

  /** Whether u32 items serve as the slots of a tree in JS. */
  private get areOwnSlots(): boolean {
    return this.tier === Tier.Js && this.table.areOwnIds;
  }

  /** Gives such items a table, unless this one can be its own slot too. */
  private beforeAdding(item: Item, size: number): void {
    if (!this.areOwnSlots || this.engine.tryReserve?.(item as number, size)) return;
    if (this.size === 0) this.table = this.createTable();
    else this.rebuild(this.engine.capacity);
  }

  private beats(score: Score, previous: Score, rule: Rule): boolean {
    return (
      rule !== Rule.IfAbsent &&
      this.isAhead(score, previous, rule === Rule.IfHigher ? "max" : "min")
    );
  }

  /** How many distinct items of a batch are absent. */
  private countNew(items: Column<Item>): number {
    if (items instanceof Uint32Array)
      return countAbsent(items, (item) => this.score(item as Item) !== undefined);
    const { maxSize = Infinity } = this.settings;
    const seen = new KeyTable<Item>(false);
    let count = 0;
    for (const item of items) {
      const code = codeOf(item);
      if (this.table.find(item, code) !== Id.None || seen.find(item, code) !== Id.None) continue;
      if (this.size + count === maxSize) throw queueFull(maxSize);
      seen.idFor(item, count);
      seen.set(count++, item, code);
    }
    return count;
  }
}
