/** How many distinct ids are not there yet. */
export function countAbsent(
  ids: Uint32Array,
  isThere: (id: number, index: number) => boolean,
): number {
  // Most batches have small ids, which a bitmap tells apart faster than a sort.
  const seen = new Uint8Array(2 * ids.length);
  const large = new Uint32Array(ids.length);
  let largeCount = 0;
  let count = 0;
  for (let index = 0; index < ids.length; index++) {
    const id = ids[index];
    if (isThere(id, index)) continue;
    if (id >= seen.length) large[largeCount++] = id;
    else if (seen[id] === 0) count += ++seen[id];
  }
  const sorted = large.subarray(0, largeCount).sort();
  return count + sorted.filter((id, index) => index === 0 || id !== sorted[index - 1]).length;
}
