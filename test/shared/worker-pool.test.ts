import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

function runExample(...args) {
  const command = ["--import", "tsx", "examples/worker-pool/main.ts", ...args];
  return spawnSync(process.execPath, command, { encoding: "utf8", timeout: 100_000 });
}

test.each([
  ["1000000", "78,498"],
  ["100003", "9,592"],
  ["100004", "9,593"],
  ["2", "0"],
])("the worker pool counts the primes below %s", (limit, primes) => {
  const { status, stdout, stderr } = runExample("--below", limit, "--workers", "3");
  expect(status, stderr).toBe(0);
  expect(stdout).toContain(`There are ${primes} primes below`);
});

test("the worker pool explains a bad flag", () => {
  const { status, stderr } = runExample("--workers", "0");
  expect([status, stderr.trim()]).toEqual([
    2,
    "--workers must be an integer from 1 to 64, but is 0",
  ]);
});
