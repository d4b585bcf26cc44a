import type { ReadData } from "../suite.ts";

/** A published library, and the edits that put our queue in place of its own. */
export interface Patch {
  readonly library: string;
  readonly file: string;
  /** The file to import, if it is not the edited one. */
  readonly entry?: string;
  /** Each `from` must match exactly once. */
  readonly edits: readonly (readonly [from: string | RegExp, to: string])[];
}

/** Questions for a library. Only `ask` is timed. */
export interface Workload<Query = unknown, Result = unknown> {
  readonly queries: readonly Query[];
  /** Before each run, for a query that a run spoils. */
  refresh?(query: Query): void;
  ask(query: Query): Result;
  /** Makes a result into a number that the order of ties cannot change. */
  answer(result: Result, query: Query): number;
}

export type MakeWorkload<Library> = (
  library: Library,
  readData: ReadData,
) => Workload | Promise<Workload>;

/** A row of the table. */
export interface Program {
  readonly label: string;
  readonly patch: Patch;
  readonly workload: MakeWorkload<never>;
}

/** What one process found. */
export interface Outcome {
  readonly milliseconds: number;
  readonly answers: readonly number[];
}

export const PROGRAMS_ID = "programs";

/** A sum that depends on the order of the values. */
export function checksum(values: readonly number[]): number {
  return values.reduce((sum, value, index) => sum + value * (index + 1), 0);
}
