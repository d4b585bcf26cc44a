// The reply to LIST, which alone grows with the queue. It is made whole, so its size has a limit.
import { getHeapStatistics } from "node:v8";
import type { ListedEntry } from "../../waiting/states.ts";
import { asWords } from "./command-items.ts";

/** The queue itself may fill half of the heap, and a string holds under 2²⁹ characters. */
const MOST_BYTES = Math.min(getHeapStatistics().heap_size_limit / 16, 2 ** 28);
/** An upper estimate for a listed entry and its line, without the item. */
const ENTRY_BYTES = 160;

/** How many entries to ask a queue for: enough to see that a list is too long, and no more. */
export function boundedLimit(limit: number): number {
  return Math.min(limit, Math.floor(MOST_BYTES / ENTRY_BYTES) + 1);
}

/** Throws rather than give a part that would pass for the whole. */
export function listReply(entries: readonly ListedEntry<string, bigint>[]): string {
  let bytes = 0;
  const lines = entries.map(({ item, score, attempts }, index) => {
    bytes += ENTRY_BYTES + 2 * item.length;
    if (bytes > MOST_BYTES) throw new Error(`List too long: ask for at most ${index} entries`);
    return `+${asWords(item, score)} ${attempts}\r\n`;
  });
  return `+${lines.length}\r\n${lines.join("")}`;
}
