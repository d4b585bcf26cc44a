import type { Frontier } from "./frontier.ts";

/** A list of searches that any queue can run. */
export interface Workload {
  readonly title: string;
  /** The narrowest score type that holds every cost exactly. */
  readonly scores: "u32" | "f64";
  /** No search pushes more often. A queue that cannot grow needs this much room. */
  readonly mostPushes: number;
  /** Each gives one number, which must not depend on the queue. */
  readonly searches: readonly ((frontier: Frontier) => number)[];
  judge(results: readonly number[]): Verdict;
}

export interface Verdict {
  readonly isRight: boolean;
  /** The answer, in lines for the user. */
  readonly lines: readonly string[];
}

export const formatCount = (count: number): string => count.toLocaleString("en-US");
