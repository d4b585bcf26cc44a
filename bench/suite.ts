export const OURS = "wasm-pqueue";
export const OUR_JS = "wasm-pqueue, JS engine";

/** One contender, ready for one workload. */
export interface Trial {
  /** What the time of a run is divided by. */
  readonly units: number;
  /** Before each run, and not timed. */
  prepare?(): void;
  run(): void;
  /** After the last run. Throws if its answer was wrong. */
  check(): void;
}

/** Gives the text of a file of real maps and roads, or `undefined` if there are none. */
export type ReadData = (name: string) => Promise<string | undefined>;

export type MakeTrial = (readData: ReadData) => Trial | Promise<Trial>;

/** A column of a table: one input, for several contenders. */
export interface Scenario {
  readonly label: string;
  readonly size: number;
  readonly contenders: Record<string, MakeTrial>;
}

/** A table. */
export interface Suite {
  readonly id: string;
  readonly title: string;
  readonly unit: string;
  /** Set this to compare the slowest row with a baseline row, rather than us with the rivals. */
  readonly baseline?: string;
  /** Our row, where it is not `OURS`. */
  readonly subject?: string;
  readonly scenarios: readonly Scenario[];
}

/** Names one measurement, so that another process can find it. */
export interface Cell {
  readonly suite: string;
  readonly scenario: string;
  readonly contender: string;
}

export function isRival(contender: string): boolean {
  return !contender.startsWith(OURS);
}

export function mapValues<From, To>(
  record: Record<string, From>,
  convert: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, convert(value)]));
}

export function ensure(condition: boolean, what: string): void {
  if (!condition) throw new Error(`Wrong answer: expected ${what}`);
}
