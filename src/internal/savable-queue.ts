import { KeyedCore } from "../core/keyed-core.ts";
import { treeParts } from "../core/queue-core.ts";
import { resolveQueueOptions } from "../core/settings.ts";
import type { Entry } from "../core/types.ts";
import { popAll } from "../engine/columns.ts";
import { createTree } from "../engine/create.ts";
import { type KeyedEngine, Tier } from "../engine/engine.ts";
import type { ScoreType } from "../engine/score-type.ts";
import { Residence } from "../engine/wasm/region.ts";
import { WinnerTree } from "../engine/wasm/winner-tree.ts";
import { PriorityQueue } from "../queues/priority-queue.ts";
import { RecallingTable } from "./recalling-table.ts";

const BYTES_A_STEP = 1 << 20;
const ENTRIES_A_STEP = 512;

/** A tree that is allocated ahead of a snapshot, to receive the copy of the queue's tree. */
class SpareTree<Score> extends WinnerTree<Score> {
  /**
   * Writes to each page, in steps. The first write to a page costs several times what copying it
   * does.
   */
  *touchPages(): Generator<void> {
    if (this.residence !== Residence.Own) return;
    for (let done = 0; done < this.bytes; done += BYTES_A_STEP) {
      const end = Math.min(done + BYTES_A_STEP, this.bytes);
      this.arena.bytes.fill(0, this.base + done, this.base + end);
      yield;
    }
  }
}

function* entriesOf<Item, Score>(
  engine: KeyedEngine<Score>,
  scoreType: ScoreType,
  table: RecallingTable<Item>,
): Generator<Entry<Item, Score>> {
  while (engine.size > 0) {
    const { ids, scores } = popAll(engine, scoreType, Math.min(engine.size, ENTRIES_A_STEP));
    const items = new Array<Item>(ids.length);
    // In a loop of its own, the cache misses overlap.
    for (let at = 0; at < ids.length; at++) items[at] = table.recall(ids[at]);
    for (let at = 0; at < ids.length; at++) yield [items[at], scores[at]];
  }
  table.stopRecalling();
  engine.dispose();
}

/**
 * A queue of `"any"` items that can capture its entries for a snapshot, with a far shorter pause
 * than `clone()`.
 */
export class SavableQueue<Item, Score> extends PriorityQueue<Item, Score> {
  readonly #core: KeyedCore<Item, Score>;
  #spareTree: SpareTree<Score> | undefined;

  constructor(options: object) {
    const core = new KeyedCore<Item, Score>(
      resolveQueueOptions(options, undefined),
      treeParts(createTree<Score>, RecallingTable<Item>),
    );
    super(core);
    this.#core = core;
  }

  /**
   * Allocates the next `entriesNow` call's memory, in small steps. The queue may change meanwhile.
   */
  *prepareToSave(): Iterable<void> {
    const { tier, settings, engine } = this.#core;
    if (tier === Tier.Js) return;
    const spare = new SpareTree(settings, engine.capacity, false);
    yield* spare.touchPages();
    this.#spareTree = spare;
  }

  /**
   * The entries of this moment in pop order, whatever happens to the queue afterwards. They must not
   * be read after the next such call. Unlike a clone it copies only the tree.
   */
  entriesNow(): Iterable<Entry<Item, Score>> {
    const core = this.#core;
    const engine: KeyedEngine<Score> = this.#spareTree ?? createTree(core, 0);
    const table = core.table as RecallingTable<Item>;
    this.#spareTree = undefined;
    engine.copyFrom(core.engine);
    table.startRecalling();
    return entriesOf(engine, core.scoreType, table);
  }
}
