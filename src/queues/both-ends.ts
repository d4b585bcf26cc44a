import type { Entry } from "./types.ts";

/** What the double-ended classes add. `ties` holds at either end. */
export interface BothEnds<Item, Score = number> {
  /** The item with the lowest score, or `undefined` if the queue is empty. O(1). */
  peekMin(): Item | undefined;
  /** The item with the highest score, or `undefined` if the queue is empty. O(1). */
  peekMax(): Item | undefined;
  /** The lowest `[item, score]`, or `undefined` if the queue is empty. O(1). */
  peekMinEntry(): Entry<Item, Score> | undefined;
  /** The highest `[item, score]`, or `undefined` if the queue is empty. O(1). */
  peekMaxEntry(): Entry<Item, Score> | undefined;
  /** Removes the entry with the lowest score and gives its item. O(log n). */
  popMin(): Item | undefined;
  /** Removes the entry with the highest score and gives its item. O(log n). */
  popMax(): Item | undefined;
  /** Removes the entry with the lowest score and gives `[item, score]`. O(log n). */
  popMinEntry(): Entry<Item, Score> | undefined;
  /** Removes the entry with the highest score and gives `[item, score]`. O(log n). */
  popMaxEntry(): Entry<Item, Score> | undefined;
  /** Removes the entries strictly above `score`, and gives how many went. O(log n) for each. */
  removeAbove(score: Score): number;
  /** Removes the entries strictly below `score`, and gives how many went. O(log n) for each. */
  removeBelow(score: Score): number;
}
