// A queue that is not ours, or another writer to Redis, can hold an item that would break its reply
// into more lines or words. The error shows the item whole, since it may have left its queue.
import { hasWhiteSpace } from "../../remote/checks.ts";

/** For an item that is all of its line. */
export function asLine(item: string | undefined): string | undefined {
  if (item === undefined || !/[\r\n]/.test(item)) return item;
  throw new Error(`Item has a line break: ${JSON.stringify(item)}`);
}

/** Gives `item score`, for a line of several words. */
export function asWords(item: string, score: bigint): string {
  if (!hasWhiteSpace(item)) return `${item} ${score}`;
  throw new Error(`Item has white space: ${JSON.stringify(item)} ${score}`);
}
