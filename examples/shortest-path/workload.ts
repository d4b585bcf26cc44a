import type { Frontier } from "./frontier.ts";

/** A list of searches that any queue can run. */
export interface Workload {
  readonly title: string;
  /** The narrowest score type that holds every cost exactly. */
  readonly scores: "u32" | "f64";
  /** The most pushes that one search can make. A queue that cannot grow needs this capacity. */
  readonly mostPushes: number;
  /** Each search returns one number, which must not depend on the queue. */
  readonly searches: readonly ((frontier: Frontier) => number)[];
  judge(results: readonly number[]): Verdict;
}

export interface Verdict {
  readonly isRight: boolean;
  /** The answer, in lines for the user. */
  readonly lines: readonly string[];
}

export const formatCount = (count: number): string => count.toLocaleString("en-US");
