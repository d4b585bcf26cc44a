/** Working space of the bucket heap, from `Address.Scratch` on. Nothing in it outlasts a call. */
export const enum Scratch {
  TiesPlaced = 1024,
  SampleKeys = TiesPlaced + 128,
  SampleIds = SampleKeys + 128,
  SortedKeys = SampleIds + 64,
  SortedIds = SortedKeys + 640,
  /** What search.ts found. */
  Counts = SortedIds + 320,
}
