import fc from "fast-check";
import { expect, test } from "vitest";
import { SavableQueue } from "../../src/internal/index.ts";

// Enough items for several pages of removed items, and few enough scores for ties.
const item = fc.nat(3000).map((id) => `job-${id}`);
const change = fc.oneof(
  { weight: 8, arbitrary: fc.tuple(fc.constantFrom("push", "pushPop"), item, fc.nat(9)) },
  { weight: 4, arbitrary: fc.tuple(fc.constant("replaceTop"), item, fc.nat(9)) },
  { weight: 4, arbitrary: fc.tuple(fc.constant("remove"), item) },
  { weight: 4, arbitrary: fc.tuple(fc.constant("popMany"), fc.nat(1500)) },
  { weight: 1, arbitrary: fc.tuple(fc.constantFrom("clear", "shrinkToFit")) },
);

test.each(["wasm", "js"])("on %s, entriesNow keeps its moment through any change", (engine) => {
  const changes = fc.array(change, { maxLength: 40, size: "max" });
  const readings = fc.tuple(fc.nat(3000), fc.array(changes, { minLength: 1, maxLength: 3 }));
  fc.assert(
    fc.property(readings, ([size, changesByReading]) => {
      const queue = new SavableQueue({ engine });
      for (const changes of changesByReading) {
        for (let id = 0; id < size; id++) queue.push(`job-${id}`, id % 10);
        const expected = queue.clone();
        Array.from(queue.prepareToSave());
        const entries = queue.entriesNow()[Symbol.iterator]();
        for (const [call, ...values] of changes) {
          queue[call](...values);
          expect(entries.next().value).toEqual(expected.popEntry());
        }
        expect([...entries]).toEqual(
          Array.from({ length: expected.size }, () => expected.popEntry()),
        );
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});
