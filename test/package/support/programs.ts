import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { ROOT, samplesOf } from "../../docs/support/markdown.ts";

export const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** What a user can import, such as "wasm-pqueue/net". */
export const SPECIFIERS = Object.keys(manifest.exports)
  .filter((path) => path !== "./package.json")
  .map((path) => manifest.name + path.slice(1));

/** The README's first example, which then prints how many WASM instances it started. */
export function readmeExample() {
  const { code } = samplesOf("README.md").find(({ language }) => language === "ts");
  return `
    let instances = 0;
    WebAssembly.Instance = class extends WebAssembly.Instance {
      constructor(...args) { super(...args); instances++; }
    };
    ${transformSync(code, { loader: "ts" }).code}
    // Its queue is small, so only this starts WASM.
    console.log(events.engine);
    console.log("WASM instances:", instances);`;
}

/** A module that uses each kernel, and hands the outcome to the function `report`. */
export const exercise = (specifier, report) => `
  import { Heap, PriorityQueue, topN } from "${specifier}";
  const values = Uint32Array.from({ length: 5000 }, (_, index) => (index * 7919) % 5000);
  const heap = new Heap({ order: "min", items: "u32", scores: "u32" });
  heap.pushMany(values);
  const jobs = new PriorityQueue();
  jobs.update("resize", 10);
  jobs.update("email", 20);
  jobs.update("resize", 15);
  (${report})(JSON.stringify({
    engines: [heap.engine, jobs.engine],
    lowest: [...heap.popMany(3).items],
    highest: [...topN(values, 2)],
    job: jobs.popEntry(),
  }));`;

export const outcomeOn = (engine) => ({
  engines: [engine, engine],
  lowest: [0, 1, 2],
  highest: [4999, 4998],
  job: ["resize", 25],
});

/** An expression that uses the two kernels that go through the loader. It gives `[4999, 2]`. */
export const USE_LOADED_KERNELS = `(() => {
  const values = Uint32Array.from({ length: 5000 }, (_, index) => (index * 7919) % 5000);
  const shared = new SharedQueue({ maxSize: 4 });
  shared.pushMany([1, 2], [10, 20]);
  return [topN(values, 2, { engine: "wasm" })[0], shared.pop()];
})()`;
