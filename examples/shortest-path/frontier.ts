/**
 * What the searches need of a queue: the node of lowest cost pops first.
 *
 * A search pushes a node again when it finds a cheaper way there. `PriorityQueue` replaces the old
 * entry; a plain heap keeps both, and the search skips the stale one when it pops.
 */
export interface Frontier {
  readonly size: number;
  push(node: number, cost: number): unknown;
  pop(): number | undefined;
  clear(): unknown;
}
