import type { JournalPlace } from "./journal-place.ts";
import type { FoundJournal } from "./journal-reader.ts";

/** Removes a journal that holds nothing, and keeps one that was not applied whole. Gives a warning. */
export function recoverJournal(
  place: JournalPlace,
  found: FoundJournal,
  snapshotPath: string,
): string | undefined {
  const journal = `the journal ${place.path}`;
  const setAside = (): string => `It was not applied, and is kept as ${place.setAside()}`;
  if (found.kind === "empty") place.remove();
  if (found.kind === "foreign") {
    return `${journal} belongs to another snapshot than ${snapshotPath}. ${setAside()}`;
  }
  if (found.kind === "headless") {
    return `${journal} begins with a hole, as after a power cut. ${setAside()}`;
  }
  if (found.kind !== "replayed" || found.end === "clean") return undefined;
  if (found.end === "torn") {
    return `dropped an unfinished write from byte ${found.bytes} of ${place.path}`;
  }
  const fate = `The writes from there on were dropped. A copy is kept as ${place.copyAside()}`;
  return `${journal} has a hole after byte ${found.bytes}, as after a power cut. ${fate}`;
}
