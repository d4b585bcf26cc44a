import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { TopN, topIndices, topN } from "../../src/index.ts";
import { seeded } from "./support/arbitraries.ts";
import { PATTERNS, seededRandom } from "./support/random.ts";
import { expectSame } from "./support/same.ts";
import { ascending, ENGINES, ORDERS, range, SCORE_KINDS } from "./support/variants.ts";

/** The sort is stable, so the lower position is first among equal scores. */
function sortedPositions(scores, order) {
  const sign = order === "min" ? 1 : -1;
  return Uint32Array.from(
    range(scores.length).sort((a, b) => sign * ascending(scores[a], scores[b])),
  );
}

const { f64, u32, i64 } = SCORE_KINDS;
const KINDS = [
  ["Array", Array, f64],
  ["Float64Array", Float64Array, f64],
  ["Float32Array", Float32Array, f64],
  ["Int32Array", Int32Array, u32],
  ["Uint8Array", Uint8Array, u32],
  ["Uint32Array", Uint32Array, u32],
  ["BigInt64Array", BigInt64Array, i64],
  ["BigUint64Array", BigUint64Array, i64],
];

describe.each(ENGINES)("on %s", (engine) => {
  test.each(KINDS)("topIndices of a %s agrees with a stable sort", (name, Type, kind) => {
    const input = fc.record({
      // On either side of one chunk, and of the length from which the end is read first.
      length: fc.oneof(
        fc.nat(40),
        fc.integer({ min: 2040, max: 2060 }),
        fc.integer({ min: 8180, max: 11_000 }),
      ),
      limit: fc.oneof(fc.nat(3), fc.nat(120), fc.nat(1300)),
      pattern: fc.constantFrom(...Object.keys(PATTERNS)),
      order: fc.constantFrom(...ORDERS),
      extremes: fc.array(fc.tuple(fc.nat(), fc.constantFrom(...kind.extremes))),
      seed: fc.nat(),
    });
    const property = fc.property(input, ({ length, limit, pattern, order, extremes, seed }) => {
      const random = seededRandom(seed);
      const scores = Type.from(range(length, (i) => kind.at(PATTERNS[pattern](i, random))));
      for (const [at, score] of length ? extremes : []) scores[at % length] = score;
      const before = scores.slice();
      expectSame(
        topIndices(scores, limit, { order, engine }),
        sortedPositions(scores, order).slice(0, limit),
      );
      expectSame(scores, before);
    });
    fc.assert(property, seeded(name + engine, 30));
  });

  describe.each(ORDERS)("a long Float32Array, %s first,", (order) => {
    const options = { order, engine };

    test.each(Object.keys(PATTERNS))(
      "of %s scores has the same winners in every call",
      (pattern) => {
        const random = seededRandom(9);
        // A view that starts inside its buffer, with a length that no vector divides.
        const scores = Float32Array.from(
          range(9004, (i) => PATTERNS[pattern](i, random) / 7 - 30),
        ).subarray(3);
        const best = sortedPositions(scores, order).slice(0, 50);
        expectSame(topIndices(scores, 50, options), best);
        expectSame(
          topN(scores, 50, options),
          Array.from(best, (at) => scores[at]),
        );
        const top = new TopN(50, options);
        top.pushMany(range(scores.length, String), scores);
        expectSame(
          [...top],
          Array.from(best, (at) => [String(at), scores[at]]),
        );
      },
    );

    test.each([Infinity, -Infinity, -0])("of nothing but %d gives its first positions", (score) => {
      const scores = new Float32Array(9000).fill(score);
      expectSame(topIndices(scores, 3, options), Uint32Array.of(0, 1, 2));
      expectSame(topN(scores, 2, options), [score, score]);
    });
  });

  test.each([5, 9000])("the first NaN among %i scores is named", (length) => {
    for (const Type of [Array, Float32Array, Float64Array]) {
      for (const at of [0, length >> 1, length - 1]) {
        const scores = Type.from(range(length));
        scores[at] = scores[length - 1] = Number.NaN;
        for (const limit of [0, 2]) {
          expect(() => topIndices(scores, limit, { engine })).toThrow(RangeError);
          expect(() => topIndices(scores, limit, { engine })).toThrow(`scores[${at}]`);
          expect(() => topN(scores, limit, { engine })).toThrow(`items[${at}]`);
        }
      }
    }
  });

  test("a bad item beside float32 scores is refused even where it would lose", () => {
    const top = new TopN(2, { engine });
    const scores = Float32Array.from(range(9000));
    expect(() => top.pushMany(range(9000).fill(undefined, 3000, 3001), scores)).toThrow(
      "items[3000]",
    );
    expect(top.size).toBe(0);
  });

  test("a limit far above the length gives every position", () => {
    expectSame(topIndices([1, 3, 2], 1e9, { engine }), Uint32Array.of(1, 2, 0));
  });
});

test.each([
  [[new Set([1]), 1], TypeError, /scores must be an array/],
  [[[1, "2"], 1], TypeError, /scores\[1\]/],
  [[[1, undefined], 1], TypeError, /scores\[1\]/],
  [[[1], -1], RangeError, /limit/],
  [[[1]], TypeError, /limit/],
  [[[1], 1, { order: "up" }], RangeError, /order/],
  [[[1], 1, { scoreOf: Math.abs }], TypeError, /Unknown option "scoreOf"/],
  [[[1], 1, "min"], TypeError, /options/],
])("topIndices refuses the arguments %o", (given, ErrorClass, message) => {
  expect(() => topIndices(...given)).toThrow(ErrorClass);
  expect(() => topIndices(...given)).toThrow(message);
});
