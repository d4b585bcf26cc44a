// Each sample runs on the releases that it was written for, which proves the sample, and on today's
// build, which must pass them all.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { deserialize } from "node:v8";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ROOT } from "../docs/support/markdown.ts";
import { createProject, outputOf, run, writeFiles } from "../package/support/project.ts";
import { type RedisServer, startRedis } from "../support/redis-server.ts";
import { needRedis, optional } from "../support/requirements.ts";
import { PROGRAMS } from "./programs/index.mjs";
import { buildRelease, installBuild, isInHistory } from "./support/install.ts";
import { RELEASES } from "./support/releases.mjs";
import { PREAMBLE, TYPE_SAMPLES } from "./type-samples.ts";

const TODAY = "today";
const RUNNER = join(ROOT, "test/releases/support/run-program.mjs");
const COMPILERS = [
  ["typescript5", false],
  ["typescript5", true],
  ["typescript", false],
  ["typescript", true],
];
const hasHistory = optional(
  "git",
  RELEASES.every(isInHistory),
  "run the tests in a full git clone",
);
const hasRedis = needRedis();

let sources = "";
let redis: RedisServer | undefined;

beforeAll(async () => {
  sources = createProject();
  if (hasRedis) redis = await startRedis();
  if (!hasHistory) return;
  await Promise.all(RELEASES.map((commit) => buildRelease(commit, join(sources, commit))));
}, 300_000);

afterAll(async () => {
  await redis?.stop();
  rmSync(sources, { recursive: true, force: true });
});

for (const version of [...RELEASES, TODAY]) {
  const applying = (samples) =>
    Object.entries(samples).filter(
      ([, { writtenFor = RELEASES }]) => version === TODAY || writtenFor.includes(version),
    );

  describe.skipIf(version !== TODAY && !hasHistory)(version, () => {
    let project = "";

    beforeAll(() => {
      project = createProject();
      installBuild(version === TODAY ? ROOT : join(sources, version), project);
      writeFiles(project, { "load.js": "export const load = (name) => import(name);" });
    });
    afterAll(() => rmSync(project, { recursive: true, force: true }));

    for (const [name, { gives, needsRedis, nodeFlags = [] }] of applying(PROGRAMS)) {
      test.skipIf(needsRedis && !hasRedis)(`runs a program that ${name}`, () => {
        const args = [...nodeFlags, RUNNER, name, `${redis?.port}`];
        const output = run(project, process.execPath, args, { timeout: 60_000 });
        expect(deserialize(Buffer.from(output, "base64"))).toEqual(gives);
      });
    }

    test.each(COMPILERS)("compiles the type samples with %s, exact: %s", (compiler, isExact) => {
      const files = applying(TYPE_SAMPLES).map(([name, { code }]) => [
        `${name}.ts`,
        PREAMBLE + code,
      ]);
      const compilerOptions = {
        module: "node16",
        target: "es2022",
        strict: true,
        exactOptionalPropertyTypes: isExact,
        types: [],
        noEmit: true,
      };
      writeFiles(project, {
        ...Object.fromEntries(files),
        "tsconfig.json": JSON.stringify({ compilerOptions, files: files.map(([name]) => name) }),
      });
      const tsc = join(ROOT, "node_modules", compiler, "bin/tsc");
      expect(outputOf(project, process.execPath, [tsc, "--pretty", "false"])).toBe("");
    });
  });
}
