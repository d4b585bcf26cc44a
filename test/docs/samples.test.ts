// Each ts or js block of the manual is a whole module. It is type-checked against the built
// package, and run. A comment on the line above a block changes that:
//   <!-- typecheck only -->    not run
//   <!-- file: worker.js -->   not run, but saved under that name for the page's other blocks

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startRedis } from "../support/redis-server.ts";
import { needRedis } from "../support/requirements.ts";
import { falseClaims, instrument } from "./support/claims.ts";
import { pagesIn, ROOT, samplesOf } from "./support/markdown.ts";

/** A sample gets a Redis of its own in place of this one. */
const REDIS_URL = "redis://127.0.0.1:6379";
const samples = [...pagesIn("."), ...pagesIn("docs")].flatMap(samplesOf);
let folder: string;

function pathOf({ page, line, language, marker }) {
  return join(folder, page, marker?.match(/^file: (.+)/)?.[1] ?? `line-${line}.${language}`);
}

/** Runs a sample beside its page's other files, and gives the claims that proved false. */
function run(path, source) {
  const { code, claims } = instrument(source);
  writeFileSync(`${path}.mjs`, transformSync(code, { loader: "ts", target: "node20" }).code);
  const { status, stderr, output } = spawnSync(process.execPath, [`${path}.mjs`], {
    cwd: dirname(path),
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe", "pipe"],
    timeout: 60_000,
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return falseClaims(claims, output[3]);
}

beforeAll(() => {
  // Inside the checkout, "wasm-pqueue" resolves through package.json to dist/.
  folder = mkdtempSync(join(ROOT, "build", "samples-"));
  for (const sample of samples) {
    mkdirSync(dirname(pathOf(sample)), { recursive: true });
    writeFileSync(pathOf(sample), sample.code);
  }
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test("every sample type-checks", () => {
  const compilerOptions = { checkJs: true, noUnusedLocals: false, noUnusedParameters: false };
  const config = { extends: "../../tsconfig.json", compilerOptions, include: ["**/*"] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

for (const sample of samples) {
  if (/^(typecheck only$|file: )/.test(sample.marker ?? "")) continue;
  const usesRedis = /from "redis"/.test(sample.code);

  test.skipIf(usesRedis && !needRedis())(`${sample.page}:${sample.line} runs`, async (context) => {
    let { code } = sample;
    if (usesRedis) {
      expect(code).toContain(REDIS_URL);
      const redis = await startRedis();
      context.onTestFinished(() => redis.stop());
      code = code.replaceAll(REDIS_URL, redis.url);
    }
    expect(run(pathOf(sample), code)).toEqual([]);
  });
}

test("a wrong value in a comment is caught", () => {
  const source = `
    console.log(["a", 1]); // ["a", 1]: quotes and spaces do not count
    for (const n of [1, 2]) console.log(n); // 1, 2
    console.log(1); // 12
    Math.max(1, 2); // 1
    Math.min(1, 2); // a remark`;
  expect(run(join(folder, "wrong"), source).map(({ claim }) => claim)).toEqual(["12", "1"]);
});
