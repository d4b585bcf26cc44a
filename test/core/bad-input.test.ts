import { describe, expect, test } from "vitest";
import { outcome } from "./support/same.ts";
import { fill, I64_MAX, I64_MIN, labelled, range, VARIANTS } from "./support/variants.ts";

const BAD_SCORES = {
  f64: { TypeError: ["1", 1n, null, true, [1], new Date(1)], RangeError: [Number.NaN] },
  u32: { TypeError: ["1", 1n, null], RangeError: [-1, 0.5, 2 ** 32, Infinity, Number.NaN] },
  i64: { TypeError: ["1", 1, null], RangeError: [I64_MAX + 1n, I64_MIN - 1n] },
};
const BAD_ITEMS = {
  any: { TypeError: [undefined] },
  u32: {
    TypeError: [undefined, null, "1", 1n, Symbol("item")],
    RangeError: [-1, 1.5, 2 ** 32, Number.NaN],
  },
};
const BAD_COUNTS = { TypeError: ["1", 1n, null], RangeError: [-1, 0.5, Number.NaN] };

const variants = VARIANTS.filter(({ options }) => options.scores && options.order === "max");

describe.each(labelled(variants))("%s", (_label, variant) => {
  const { create, keyed, doubleEnded, options } = variant;
  const good = variant.scores.at(1);
  const content = range(6, (i) => [i, variant.scores.at(2 - (i >> 1))]);
  const writers = [
    ...["push", "tryPush", "pushPop", "replaceTop"],
    ...(keyed ? ["change", "pushIfAbsent", "pushIfHigher", "pushIfLower"] : []),
  ];

  /** Each call must throw the right class for each bad value, and change nothing. */
  function expectRefused(badValues, calls, more) {
    const queue = fill(create(more), content);
    for (const [errorName, values] of Object.entries(badValues)) {
      for (const value of values) {
        for (const [name, call] of calls) {
          const result = outcome(() => call(queue, value));
          expect(result, `${name} with ${String(value)}`).toEqual({ threw: errorName });
        }
      }
    }
    if (keyed) expect([queue.has(50), queue.has(51)]).toEqual([false, false]);
    expect([...queue.drain()]).toEqual(content);
  }

  test("refuses a bad score in every call", () => {
    const readers = ["popUntil", "count", ...(doubleEnded ? ["removeAbove", "removeBelow"] : [])];
    expectRefused(BAD_SCORES[options.scores], [
      ...writers.map((name) => [name, (queue, bad) => queue[name](1, bad)]),
      ...readers.map((name) => [name, (queue, bad) => queue[name](bad)]),
      ["push of a new item", (queue, bad) => queue.push(50, bad)],
      ["pushMany", (queue, bad) => queue.pushMany([50, 0, 51], [good, good, bad])],
      ["rescore", (queue, bad) => queue.rescore((item) => (item === 4 ? bad : good))],
      ["scoreOf", (_, bad) => create({ scoreOf: () => bad }).push(1)],
      ["from", (_, bad) => variant.Class.from([[1, bad]], options)],
      ...(keyed ? [["change by callback", (queue, bad) => queue.change(1, () => bad)]] : []),
      ...(keyed ? [["update", (queue, bad) => queue.update(50, bad)]] : []),
    ]);
  });

  test("refuses a bad item in every call", () => {
    const finders = keyed && options.items === "u32" ? ["has", "score", "remove", "change"] : [];
    const inserters = [
      ...writers.filter((name) => name !== "change"),
      ...(keyed ? ["update"] : []),
    ];
    expectRefused(BAD_ITEMS[options.items], [
      ...[...inserters, ...finders].map((name) => [name, (queue, bad) => queue[name](bad, good)]),
      ["pushMany", (queue, bad) => queue.pushMany([50, 0, bad], [good, good, good])],
    ]);
  });

  test("refuses a bad count", () => {
    const methods = ["popMany", "reserve", "shrinkToFit"];
    expectRefused(
      BAD_COUNTS,
      methods.map((name) => [name, (queue, bad) => queue[name](bad)]),
    );
  });

  test("refuses what is no list, function or queue", () => {
    expectRefused({ TypeError: [null, 5, "ab", {}] }, [
      ["pushMany items", (queue, bad) => queue.pushMany(bad, [good, good])],
      ["pushMany scores", (queue, bad) => queue.pushMany([50, 51], bad)],
      ...["retain", "rescore", "append"].map((name) => [name, (queue, bad) => queue[name](bad)]),
    ]);
  });

  test("refuses lists of different lengths", () => {
    expectRefused({ RangeError: [[], [good], [good, good, good]] }, [
      ["pushMany", (queue, scores) => queue.pushMany([50, 51], scores)],
    ]);
  });

  test("checks a long batch to its end, typed or not, before it takes any", () => {
    const items = range(5000);
    const bad = options.scores === "i64" ? 2n ** 63n : Number.NaN;
    const scores = range(5000, (i) => (i === 4999 ? bad : good));
    const typed = (options.scores === "i64" ? BigUint64Array : Float64Array).from(scores);
    expectRefused({ RangeError: [scores, typed] }, [
      ["pushMany", (queue, list) => queue.pushMany(items, list)],
    ]);
  });

  test("says which argument was bad, and its value", () => {
    expect(() => create().push(1, "high")).toThrow(/score.*high|high.*score/);
    expect(() => create().push(undefined, good)).toThrow(/item.*undefined/);
    expect(() => create().popMany(-3)).toThrow(/count.*-3/);
  });
});

describe.each(labelled(variants.filter((v) => v.options.scores === "u32")))("%s", (_, variant) => {
  test("does not wrap or round the values of another kind of typed array", () => {
    const queue = variant.create({ items: "u32" });
    for (const bad of [Int32Array.of(1, -1), Float32Array.of(1, 0.5), Int8Array.of(1, -1)]) {
      expect(() => queue.pushMany(bad, [1, 2])).toThrow(RangeError);
      expect(() => queue.pushMany([1, 2], bad)).toThrow(RangeError);
    }
    queue.pushMany(Uint8Array.of(9, 1, 2).subarray(1), Float64Array.of(9, 3, 4).subarray(1));
    expect([...queue].flat()).toEqual([2, 4, 1, 3]);
  });
});
