import { describe } from "../api/errors.ts";
import { isHandle, isRank } from "../items/handle.ts";
import { damaged, outOfOrder, type SavedHandles } from "./snapshot.ts";

/** Only `AddressableHeap` reads these, so only it checks them. `hasNewScore` tells whether an entry's score differs from the one before. */
export function checkHandles(
  { lastHandle, handles, ranks }: SavedHandles,
  count: number,
  hasNewScore: (index: number) => boolean,
): void {
  if (lastHandle !== 0 && !isHandle(lastHandle)) {
    throw damaged(`lastHandle is ${describe(lastHandle)}`);
  }
  checkEach("handle", handles, count, (handle) => isHandle(handle) && handle <= lastHandle);
  if (ranks !== undefined) checkEach("rank", ranks, count, isRank);
  for (let index = 1; ranks !== undefined && index < count; index++) {
    if (ranks[index] < ranks[index - 1] && !hasNewScore(index)) throw outOfOrder(index);
  }
  const sorted = Float64Array.from(handles).sort();
  const repeated = sorted.find((handle, index) => handle === sorted[index + 1]);
  if (repeated !== undefined) throw damaged(`it repeats the handle ${repeated}`);
}

function checkEach(
  name: string,
  values: ArrayLike<number>,
  count: number,
  isValid: (value: number) => boolean,
): void {
  if (values?.length !== count) throw damaged(`it needs a ${name} for each of ${count} entries`);
  for (let index = 0; index < count; index++) {
    if (!isValid(values[index])) {
      throw damaged(`entry ${index} has the ${name} ${describe(values[index])}`);
    }
  }
}
