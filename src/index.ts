export { QueueFullError, SnapshotError } from "./api/errors.ts";
export type { Lenient } from "./api/lenient.ts";
export type {
  AddressableHeapOptions,
  MedianOptions,
  QuantileOptions,
  QueueOptions,
  ReviveOption,
  Ties,
  TopIndicesOptions,
  TopNOptions,
} from "./core/options.ts";
export type { Batch, Entry, List, Stats, Update } from "./core/types.ts";
export type { Comparator, EngineName, Order } from "./engine/engine.ts";
export type { BothEnds } from "./queues/both-ends.ts";
export {
  AddressableHeap,
  DoubleEndedHeap,
  DoubleEndedQueue,
  Heap,
  MedianHeap,
  type MedianHeapConstructor,
  PriorityQueue,
  QuantileHeap,
  type QuantileHeapConstructor,
  type QueueConstructor,
  TopN,
  type TopNConstructor,
} from "./queues/public.ts";
export { topIndices, topN } from "./queues/top-values.ts";
export type { JsonSnapshot } from "./snapshot/json.ts";
