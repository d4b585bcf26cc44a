import type { JournalLocation } from "./journal-location.ts";
import type { FoundJournal } from "./journal-reader.ts";

/** Removes a journal that holds nothing, and keeps one that was not applied whole. Gives a warning. */
export function recoverJournal(
  location: JournalLocation,
  found: FoundJournal,
  snapshotPath: string,
): string | undefined {
  const journal = `the journal ${location.path}`;
  const setAside = (): string => `It was not applied, and is kept as ${location.setAside()}`;
  if (found.kind === "empty") location.remove();
  if (found.kind === "foreign") {
    return `${journal} belongs to another snapshot than ${snapshotPath}. ${setAside()}`;
  }
  if (found.kind === "holeAtStart") {
    return `${journal} begins with a hole, as after a power cut. ${setAside()}`;
  }
  if (found.kind !== "replayed" || found.end === "clean") return undefined;
  if (found.end === "torn") {
    return `dropped an unfinished write from byte ${found.bytes} of ${location.path}`;
  }
  const fate = `The writes from there on were dropped. A copy is kept as ${location.copyAside()}`;
  return `${journal} has a hole after byte ${found.bytes}, as after a power cut. ${fate}`;
}
