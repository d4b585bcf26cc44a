import { expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

const HOSTS = [
  ["there is no WebAssembly", { flags: ["--jitless"] }],
  // As under a Content-Security-Policy without wasm-unsafe-eval.
  [
    "compiling is refused",
    { before: "WebAssembly.Module = function () { throw new WebAssembly.CompileError('no'); };" },
  ],
  // A WebAssembly.Memory reserves far more address space than this. Only Linux enforces the limit.
  ...(process.platform === "linux" ? [["address space is short", { ulimitKb: 4_000_000 }]] : []),
];

function useEveryClass(library, _input, { thrownBy }) {
  const names = [
    "Heap",
    "AddressableHeap",
    "PriorityQueue",
    "DoubleEndedHeap",
    "DoubleEndedQueue",
    "MedianHeap",
  ];
  const makers = [
    ...names.map((name) => (options) => new library[name](options)),
    (options) => new library.TopN(3, options),
  ];
  const classes = makers.map((create) => {
    const subject = create();
    subject.pushMany([1, 3, 2]);
    return {
      engine: subject.engine,
      second: subject.median?.() ?? [...subject][1][0],
      forced: thrownBy(() => create({ engine: "wasm" })),
    };
  });
  return { classes, top: [...library.topN(Float64Array.of(1, 3, 2), 2)] };
}

test.each(HOSTS)("where %s, JS takes over unless WASM is demanded", SLOW, async (_when, host) => {
  const { classes, top } = await inChild(useEveryClass, {}, host);
  const forced = { message: expect.stringMatching(/wasm|WebAssembly/i), hasCause: true };
  expect(classes).toMatchObject(Array(7).fill({ engine: "js", second: 2, forced }));
  expect(top).toEqual([3, 2]);
});
