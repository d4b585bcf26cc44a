import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { QuantileHeap } from "../../src/index.ts";
import { seeded } from "./support/arbitraries.ts";
import { PATTERNS, seededRandom } from "./support/random.ts";
import { expectSame } from "./support/same.ts";
import { ENGINE_OPTIONS, range } from "./support/variants.ts";

function quantileOf(values, q) {
  if (values.length === 0) return undefined;
  const sorted = Float64Array.from(values).sort();
  const position = q * (values.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  const fraction = position % 1;
  return fraction < 0.5
    ? below + (above - below) * fraction
    : above - (above - below) * (1 - fraction);
}

describe.each(ENGINE_OPTIONS)("on %s", (engine) => {
  function of(q, values, options) {
    const heap = new QuantileHeap(q, { engine, ...options });
    heap.pushMany(values);
    return heap;
  }

  test("follows the model through any calls", () => {
    const anyQ = fc.oneof(
      fc.constantFrom(0, Number.MIN_VALUE, 0.1, 0.5, 0.99, 1 - 2 ** -53, 1),
      fc.nat(1000).map((n) => n / 1000),
    );
    const anyOptions = fc.record({
      window: fc.oneof(
        fc.constantFrom(undefined, Infinity),
        fc.integer({ min: 1, max: 4 }),
        fc.integer({ min: 5, max: 300 }),
      ),
      capacity: fc.constantFrom(undefined, 0, 1, 600),
    });
    // Long runs of one call make a window wrap around, grow and shrink.
    const step = fc.tuple(
      fc.constantFrom("push", "push", "pushMany", "shift", "shift", "slide", "clone", "clear"),
      fc.oneof(fc.nat(4), fc.nat(150)),
      fc.constantFrom(...Object.keys(PATTERNS)),
    );
    const property = fc.property(
      anyQ,
      anyOptions,
      fc.array(step, { maxLength: 16, size: "max" }),
      (q, options, steps) => {
        const random = seededRandom(1);
        let heap = of(q, [], options);
        let model = [];
        const check = () =>
          expectSame([heap.size, heap.quantile()], [model.length, quantileOf(model, q)]);
        const keep = (values) => model.concat(values).slice(-(options.window ?? Infinity));
        for (const [name, count, pattern] of steps) {
          const values = range(count, (i) => PATTERNS[pattern](i, random) / 7 - 20.5);
          const original = heap;
          if (name === "clone") heap = heap.clone();
          if (name === "clone" || name === "clear") original.clear();
          if (name === "clear") model = [];
          if (name === "pushMany") {
            heap.pushMany(values);
            model = keep(values);
          }
          check();
          for (const value of ["push", "shift", "slide"].includes(name) ? values : []) {
            if (name !== "push" && options.window) expectSame(heap.shift(), model.shift());
            check();
            if (name === "shift") continue;
            heap.push(value);
            model = keep([value]);
            check();
          }
        }
      },
    );
    fc.assert(property, seeded(engine, 100));
  });

  test.each([0, 0.01, 0.99, 1])("tracks the %d quantile of a long stream", (q) => {
    const random = seededRandom(2);
    const values = range(12_000, (i) => random(100_000) + i * 20);
    const heap = of(q, values.slice(0, 3000));
    for (let size = 3001; size <= values.length; size++) {
      heap.push(values[size - 1]);
      if (size % 1500 === 0) expect(heap.quantile()).toBe(quantileOf(values.slice(0, size), q));
    }
  });

  // The answers are those of numpy.quantile in NumPy 2.4.
  test.each([
    [0.99, [12, 7, 30, 480, 95], 464.59999999999997],
    [0.3, [0.1, 0.7], 0.28],
    [0.7, [0.1, 0.7], 0.5199999999999999],
    [0.9, [0.1, 0.2, 1.3], 1.08],
    [0.5, [0.1, 0.7], 0.39999999999999997],
    [0.6, [-3.3, 1000000000.0, 0.007, 2.5], 2.0013999999999994],
    [0.42, [5], 5.0],
  ])("the %d quantile of %j is %d to the last bit", (q, values, expected) => {
    expect(of(q, values).quantile()).toBe(expected);
  });

  test.each([
    [0, [1, Infinity], 1],
    [0.5, [1, 2, Infinity], 2],
    [0.1, [1, Infinity], Infinity],
    [0.9, [1, Infinity], Infinity],
    [0.9, [-Infinity, 1], -Infinity],
    [1, [-Infinity, 1], 1],
    [0.3, [Infinity, Infinity], Infinity],
    [1, [-Infinity, Infinity], Infinity],
    [0.5, [-Infinity, Infinity], Number.NaN],
    [0.5, [-Number.MAX_VALUE, Number.MAX_VALUE], 0],
    [0.3, [Number.MAX_VALUE, Number.MAX_VALUE], Number.MAX_VALUE],
  ])("the %d quantile of %o is %d", (q, values, expected) => {
    expect(of(q, values).quantile()).toBe(expected);
  });

  test("bad values are refused, and do not move the window", () => {
    const heap = of(1, [3, 2, 1], { window: 3 });
    expect(() => heap.push(Number.NaN)).toThrow(RangeError);
    expect(() => heap.push("4")).toThrow(TypeError);
    expect(() => heap.pushMany(Float32Array.of(9, Number.NaN))).toThrow("values[1]");
    expect([heap.size, heap.quantile(), heap.shift()]).toEqual([3, 3, 3]);
  });

  test("shift with no window is refused, and changes nothing", () => {
    const heap = of(1, [3, 2]);
    expect(() => heap.shift()).toThrow(TypeError);
    expect(() => heap.shift()).toThrow("window: Infinity");
    expect([heap.size, heap.quantile()]).toEqual([2, 3]);
  });

  test("reading by index sees a shift", () => {
    const heap = of(0.5, [1, 3, 2], { window: 5 });
    expect(heap[0]).toBe(1);
    heap.shift();
    expect([heap[0], heap[1], heap[2]]).toEqual([2, 3, undefined]);
  });

  test("logs show the quantile", () => {
    const heap = of(0.25, [1, 5]);
    const logged = heap[Symbol.for("nodejs.util.inspect.custom")](2, {}, (shown) =>
      JSON.stringify(shown),
    );
    expect(logged).toBe('QuantileHeap(2) {"quantile":2}');
    expect(JSON.stringify([heap, of(0, [])])).toBe(
      '[{"size":2,"quantile":2},{"size":0,"quantile":null}]',
    );
  });
});

test.each([
  ...[-0.01, 1.01, 99, Number.NaN].map((q) => [[q], RangeError, /q must be a number from 0 to 1/]),
  ...["0.5", undefined, { window: 3 }].map((q) => [[q], TypeError, /q must be/]),
  ...[0, 1.5, -Infinity, Number.NaN].map((window) => [[0.5, { window }], RangeError, /window/]),
  [[0.5, { window: "3" }], TypeError, /window/],
  [[0.5, { limit: 3 }], TypeError, /Unknown option "limit"/],
  [[0.5, null], TypeError, /options/],
])("the arguments %o are refused", (given, ErrorClass, message) => {
  expect(() => new QuantileHeap(...given)).toThrow(ErrorClass);
  expect(() => new QuantileHeap(...given)).toThrow(message);
});
