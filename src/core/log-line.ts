// What `console.log` shows of a queue.

import { isOfSubclass, type PublicClass } from "../api/public-class.ts";

export type Inspect = (value: unknown, options: object) => string;

export const ENTRIES_LOGGED = 10;

export function loggedName(instance: PublicClass): string {
  return (isOfSubclass(instance) && instance.constructor.name) || instance[Symbol.toStringTag];
}

/** What follows the name and the size. `hidden` is how many entries the preview leaves out. */
export function loggedEntries(
  preview: () => [shown: unknown, hidden: number],
  depth: number | null,
  options: object | undefined,
  inspect: Inspect | undefined,
): string {
  // Items may refer back to the queue, so the depth must run out.
  const left = Math.min(depth ?? 4, 4);
  if (left < 0 || inspect === undefined) return "";
  const [shown, hidden] = preview();
  return ` ${inspect(shown, { ...options, depth: left })}${hidden > 0 ? ` and ${hidden} more` : ""}`;
}
