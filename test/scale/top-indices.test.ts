import { expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

const LENGTH = 30_000_000;

test.each(["wasm", "js"])(
  "on %s, the extra memory does not follow the array",
  SLOW,
  async (engine) => {
    const scenario = ({ topIndices, topN }, { engine, length }) => {
      const scores = new Float32Array(length);
      for (let at = 0; at < length; at++) scores[at] = at % 16_000_000;
      const before = process.resourceUsage().maxRSS / 1024;
      return {
        before,
        positions: [...topIndices(scores, 100, { engine })],
        values: topN(scores, 100, { engine }),
      };
    };
    const { before, positions, values, peakMb } = await inChild(scenario, {
      engine,
      length: LENGTH,
    });
    const expected = Array.from({ length: 100 }, (_, i) => 15_999_999 - i);
    expect([positions, values]).toEqual([expected, expected]);
    // One byte for each score would be 29 MB.
    expect(peakMb - before).toBeLessThan(25);
  },
);

test("a selection kernel that cannot be loaded leaves the work to JS", SLOW, async () => {
  const scenario = ({ Heap, topIndices }) => {
    new Heap({ engine: "wasm" }).push(1);
    let refusals = 0;
    WebAssembly.Module = new Proxy(WebAssembly.Module, {
      construct() {
        refusals++;
        throw new WebAssembly.CompileError("refused");
      },
    });
    const scores = Float32Array.from({ length: 10_000 }, (_, at) => at % 4000);
    return { positions: [...topIndices(scores, 3)], refusals };
  };
  expect(await inChild(scenario)).toMatchObject({ positions: [3999, 7999, 3998], refusals: 1 });
});

test("scores in shared memory are selected from as any others are", SLOW, async () => {
  const scenario = ({ topIndices }) => {
    const scores = new Float32Array(new SharedArrayBuffer(80_000));
    for (let at = 0; at < scores.length; at++) scores[at] = at;
    return { positions: [...topIndices(scores, 2)] };
  };
  expect((await inChild(scenario)).positions).toEqual([19_999, 19_998]);
});
