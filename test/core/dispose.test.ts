import { describe, expect, test } from "vitest";
import { MedianHeap, QuantileHeap, TopN } from "../../src/index.ts";
import { operationsOf } from "./support/operations.ts";
import { ENGINES, labelled, range, VARIANTS } from "./support/variants.ts";

const calling = (methods) => methods.map((name) => [name, (target) => target[name](1)]);
const COMMON = [
  ...calling(["push", "clear", "clone"]),
  ["pushMany", (target) => target.pushMany([1])],
];
const ITERATE = ["iteration", (target) => [...target]];
const INPUT = { item: 1, score: 1, count: 1, batch: [[1, 1]] };

const SUBJECTS = [
  ...VARIANTS.filter(({ options }) => options.scores === "f64" && options.order === "max").map(
    (variant) => ({
      ...variant,
      uses: [
        ...Object.entries(operationsOf(variant)).map(([name, operation]) => [
          name,
          (queue) => operation(queue, INPUT, variant),
        ]),
        ...calling(["clone", "toJSON"]),
        ITERATE,
        ["being appended", (queue) => variant.create().append(queue)],
      ],
    }),
  ),
  ...ENGINES.flatMap((engine) => [
    {
      label: `TopN ${engine}`,
      create: () => new TopN(50, { engine }),
      uses: [...COMMON, ITERATE, ...calling(["peekWorst", "popWorst", "resize"])],
    },
    {
      label: `MedianHeap ${engine}`,
      create: () => new MedianHeap({ engine }),
      uses: [...COMMON, ...calling(["median", "middle", "shift"])],
    },
    {
      label: `QuantileHeap ${engine}`,
      create: () => new QuantileHeap(0.9, { engine, window: Infinity }),
      uses: [...COMMON, ...calling(["quantile", "shift", "toJSON"])],
    },
  ]),
];

describe.each(labelled(SUBJECTS))("%s", (_label, { create, uses }) => {
  function filled() {
    const subject = create();
    subject.pushMany(range(100));
    return subject;
  }

  test.each(["dispose", Symbol.dispose])("throws on every use after %s", (dispose) => {
    const subject = filled();
    subject[dispose]();
    for (const [name, use] of uses) expect(() => use(subject), name).toThrow(/disposed/);
  });

  test("a second dispose does not free the memory of its successor", () => {
    const read = (subject) => subject.quantile?.() ?? subject.middle?.() ?? [...subject];
    const expected = read(filled());
    const first = filled();
    first.dispose();
    const successor = filled();
    first.dispose();
    create().pushMany(range(100, (i) => 500 + i));
    expect(read(successor)).toEqual(expected);
  });
});
