import { tooManyItems } from "../../api/errors.ts";
import { eightVacant, lengthened, MOST_VALUES, nextLength } from "../../runtime/lengthened.ts";
import { type Comparator, type EngineHost, Id, type Ordering, State } from "../engine.ts";
import { badDifference, type Column, naturalOrder } from "../score-type.ts";
import type { UndoLog } from "../undo-log.ts";
import { JsTree, longerDoubles, longerInts, Span } from "./js-tree.ts";

type Host = Pick<EngineHost<unknown>, "undoSteps" | "state">;

/**
 * A winner tree for scores that no array of numbers can hold: bigints, and anything with a
 * comparator. A key is a score, or `undefined` in a vacant slot.
 *
 * A write changes only its slot and the nodes on its path. So a key, a sequence number and one bit a level,
 * for the side that had won, are all that `restore` needs to undo it, with no comparison.
 */
export class ComparingTree<Score> extends JsTree<Score | undefined, Score> {
  protected keys: Column<Score | undefined> = eightVacant();
  /** The -0 makes V8 store doubles from the start. A removal also gives its slot a new sequence number. */
  protected sequences: Column<number> = [-0, 0, 0, 0, 0, 0, 0, 0];
  private readonly compare: Comparator<Score>;
  /** By free slot, the one that was freed before it. */
  private links: Column<number> = [0, 0, 0, 0, 0, 0, 0, 0];
  private readonly host: Host;
  /** The last undo log that this tree added to. `sequenceBefore` is `sequence` as that log began. */
  private recording: UndoLog["undoSteps"] = undefined;
  private sequenceBefore = 0;

  constructor(ordering: Ordering<Score>, capacity: number, host: Host) {
    super(ordering);
    this.capacity = capacity;
    this.compare = ordering.compare ?? naturalOrder;
    this.host = host;
  }

  push(id: number, score: Score, rank?: number): number {
    // An empty tree restarts, unless the current undo log may still have to restore entries to their slots.
    const { undoSteps } = this.host;
    if (this.size === 0 && (undoSteps === undefined || undoSteps !== this.recording))
      this.restart();
    const { free, opened } = this;
    const slot = id !== Id.None ? id : free !== Id.None ? free : opened;
    while (slot >= this.span) this.widen();
    this.rewrite(slot, score, rank);
    if (slot >= opened) this.opened = slot + 1;
    if (slot === free) this.free = this.links[slot];
    this.size++;
    return slot;
  }

  rewrite(slot: number, score: Score | undefined, rank: number = 0): void {
    if (this.host.undoSteps !== undefined) this.record(slot, this.host.undoSteps);
    else this.renumberIfDue();
    this.writeLeaf(slot, score, this.nextSequence(rank));
  }

  remove(slot: number): void {
    this.rewrite(slot, undefined);
    this.links[slot] = this.free;
    this.free = slot;
    this.size--;
  }

  peek(): number {
    return this.winners[1];
  }

  pop(): number {
    const slot = this.peek();
    this.remove(slot);
    return slot;
  }

  scoreAt(slot: number): Score | undefined {
    return slot < this.opened ? this.keys[slot] : undefined;
  }

  override copyFrom(source: this): void {
    super.copyFrom(source);
    this.links = source.links.slice(0, source.span);
  }

  clear(): void {
    this.blank(0, this.opened);
    this.size = 0;
    this.restart();
  }

  protected has(slot: number): boolean {
    return this.scoreAt(slot) !== undefined;
  }

  protected nextFree(slot: number): number {
    return this.links[slot];
  }

  protected createEmpty(): ComparingTree<Score> {
    return new ComparingTree(this.ordering, 0, { undoSteps: undefined, state: State.Open });
  }

  /** Also zeroes the numbers of vacant slots, which `record` would otherwise mistake for recent writes. */
  protected override renumber(): void {
    super.renumber();
    for (let slot = 0; slot < this.span; slot++) if (!this.has(slot)) this.sequences[slot] = 0;
  }

  /** Resets an empty tree's slots. If at most a quarter of them were used, it also shrinks to the least span. */
  private restart(): void {
    if (this.opened > 0 && this.span > Span.Least && 4 * this.opened <= this.span) {
      this.span = 2;
      this.winners[1] = 0;
      while (this.span < Span.Least) this.widen();
    }
    this.opened = 0;
    this.free = Id.None;
  }

  /** Makes the tree the left half of one twice as wide. */
  private widen(): void {
    const { span } = this;
    if (span === this.keys.length) this.lengthen(nextLength(span));
    const { winners } = this;
    for (let width = span >> 1, leaves = 2; width > 0; width >>= 1, leaves <<= 1) {
      for (let index = 0; index < width; index++) {
        winners[2 * width + index] = winners[width + index];
        winners[3 * width + index] = span + index * leaves;
      }
    }
    this.blank(span, 2 * span);
    this.span = 2 * span;
  }

  /** Lengthens `keys` last: `widen` tests only that length, so a failed allocation must leave it unchanged. */
  private lengthen(length: number): void {
    if (length > MOST_VALUES) throw tooManyItems(MOST_VALUES);
    this.sequences = longerDoubles(this.sequences, length);
    this.winners = longerInts(this.winners, length);
    this.links = longerInts(this.links, length);
    this.keys = lengthened(this.keys as Score[], length) as Score[];
  }

  private blank(start: number, end: number): void {
    const { keys, sequences } = this;
    for (let slot = start; slot < end; slot++) {
      keys[slot] = undefined;
      sequences[slot] = 0;
    }
  }

  /** Goes up the slot's path, to the first node that it neither wins nor had won. */
  private writeLeaf(slot: number, key: Score | undefined, sequence: number): void {
    const { keys, sequences, winners, compare, sign, host } = this;
    const { state } = host;
    let best = slot;
    let rival = slot ^ 1;
    let node = (this.span + slot) | 0;
    let sides = 0;
    host.state = State.InCallback;
    try {
      for (let side = 1; node > 1; side <<= 1) {
        const rivalKey = keys[rival];
        if (rivalKey !== undefined) {
          const bestKey = best === slot ? key : keys[best];
          const difference: unknown = bestKey === undefined ? -sign : compare(rivalKey, bestKey);
          if (typeof difference !== "number") throw badDifference(difference);
          // By arithmetic, because a branch on random keys is mispredicted half the time.
          const loses = difference
            ? +(difference * sign < 0)
            : +winsTie(difference, sequences[rival], best === slot ? sequence : sequences[best]);
          best ^= (best ^ rival) & -loses;
        }
        const winner = winners[node >> 1];
        if (winner === best && best !== slot) break;
        sides |= side & -+(winner === rival);
        node >>= 1;
        winners[node] = best;
        rival = winners[node ^ 1];
      }
    } catch (error) {
      host.state = state;
      this.restore(slot, keys[slot], sequences[slot], this.links[slot], sides, node);
      throw error;
    }
    host.state = state;
    keys[slot] = key;
    sequences[slot] = sequence;
  }

  /** Bit n of `sides` is set if the sibling had won n levels above the leaf. `top` is the last node. */
  private restore(
    slot: number,
    key: Score | undefined,
    sequence: number,
    link: number,
    sides: number,
    top: number,
  ): void {
    this.keys[slot] = key;
    this.sequences[slot] = sequence;
    this.links[slot] = link;
    for (let node = this.span + slot, left = sides; node > top; node >>= 1, left >>= 1) {
      this.winners[node >> 1] = this.winnerOf(node ^ (left & 1));
    }
  }

  /**
   * Logs how to undo a write. Only a slot's first write is logged, so the log never outgrows the tree.
   * Steps are undone last to first, so each node ends as it was before the earliest write below it.
   */
  private record(slot: number, steps: (() => void)[]): void {
    if (this.recording !== steps) {
      this.renumberIfDue();
      this.recording = steps;
      this.sequenceBefore = this.sequence;
      steps.push(this.resize.bind(this, this.size, this.opened, this.free));
    }
    const key = this.keys[slot];
    const sequence = this.sequences[slot];
    if (this.sequenceAt(slot) * this.step > this.sequenceBefore * this.step) return;
    let sides = 0;
    for (let node = this.span + slot, side = 1; node > 1; node >>= 1, side <<= 1) {
      if (this.winners[node >> 1] !== this.winnerOf(node)) sides |= side;
    }
    steps.push(this.restore.bind(this, slot, key, sequence, this.links[slot], sides, 1));
  }

  private resize(size: number, opened: number, free: number): void {
    this.size = size;
    this.opened = opened;
    this.free = free;
  }
}

/** For a difference that is neither below nor above 0. */
function winsTie(difference: number, sequence: number, other: number): boolean {
  if (difference !== 0) throw badDifference(difference);
  return sequence < other;
}
