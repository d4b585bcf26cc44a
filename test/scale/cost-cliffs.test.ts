// What would make an item's look-up slow is counted here, since a timer would make the tests flaky.

import { expect, test } from "vitest";
import { inChild, SLOW } from "./support/child.ts";

const withCrypto = (value) => `Object.defineProperty(globalThis, "crypto", { value: ${value} });`;

test.each([
  ["0", `Math.random = () => 0; ${withCrypto("{ getRandomValues: (array) => array.fill(0) }")}`],
  ["0.5, with no crypto", `Math.random = () => 0.5; ${withCrypto("undefined")}`],
  ["0.123, with no crypto", `Math.random = () => 0.123; ${withCrypto("undefined")}`],
])("hashes are spread when every random number is %s", SLOW, async (_what, stubs) => {
  const before = `${stubs}
    globalThis.source = { ...await import("./src/index.ts"), ...await import("./src/items/hash.ts") };`;
  const scenario = () => {
    const { PriorityQueue, hashOf, isHashable } = globalThis.source;
    const kinds = {
      strings: (n) => `job-${n}`,
      anagrams: (n) => n.toString(2).padStart(12, "0"),
      "very long strings": (n) => `${"x".repeat(9000)}${n}${"x".repeat(9000)}`,
      integers: (n) => n,
      "multiples of 65,536": (n) => n << 16,
      "multiples of 2^64": (n) => BigInt(n + 1) << 64n,
    };
    const badlySpread = Object.keys(kinds).filter((kind) => {
      const items = Array.from({ length: 4096 }, (_, n) => kinds[kind](n));
      // A queue may draw the seed only once it needs it.
      new PriorityQueue({ scoreOf: () => 0 }).pushMany(items);
      const hashes = items.map((item) => hashOf(item));
      // Linear hashing goes by the low bits. By chance alone, the fullest chain has about 12.
      const chains = new Uint32Array(1024);
      for (const hash of hashes) chains[hash & 1023]++;
      const isValid =
        items.every(isHashable) && hashes.every((hash) => Number.isInteger(hash) && hash >= 0);
      return !isValid || new Set(hashes).size < 4000 || Math.max(...chains) > 40;
    });
    return { badlySpread };
  };
  const { badlySpread } = await inChild(scenario, {}, { before, flags: ["--import", "tsx"] });
  expect(badlySpread).toEqual([]);
});

// V8 leaves a deleted key in its Map's chain until a rehash, which takes about as many deletions as
// the Map has keys. So a key that comes and goes walks past all its former selves.
const COUNT_DEAD_KEYS = `
  globalThis.walked = 0;
  const graves = new WeakMap();
  const remove = Map.prototype.delete;
  Map.prototype.delete = function (key) {
    if (!remove.call(this, key)) return false;
    if (!(graves.get(this)?.total <= this.size)) graves.set(this, { total: 0, byKey: new Map() });
    const dead = graves.get(this);
    const count = dead.byKey.get(key) ?? 0;
    walked += count;
    dead.byKey.set(key, count + 1);
    dead.total++;
    return true;
  };`;

test.each(["wasm", "js"])(
  "on %s, objects that come and go cost no more in a large queue",
  SLOW,
  async (engine) => {
    const scenario = ({ PriorityQueue }, engine) => {
      const walkedPerVisit = (size, visitorCount) => {
        const queue = new PriorityQueue({ engine });
        for (let i = 0; i < size; i++) queue.push({}, 0);
        const visitors = Array.from({ length: visitorCount }, () => ({}));
        globalThis.walked = 0;
        let visits = 0;
        for (; visits < size; visits += visitorCount) {
          for (const visitor of visitors) queue.push(visitor, 1);
          for (const visitor of visitors) queue.remove(visitor);
        }
        return globalThis.walked / visits;
      };
      return {
        costs: [1, 300].map((count) => [10_000, 80_000].map((n) => walkedPerVisit(n, count))),
      };
    };
    const { costs } = await inChild(scenario, engine, { before: COUNT_DEAD_KEYS });
    for (const [small, large] of costs) expect(large).toBeLessThan(2 * small + 8);
  },
);
