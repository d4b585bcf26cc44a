import { expect, test } from "vitest";
import { parseClientFlags, parseServeFlags, UsageError } from "../../src/cli/flags.ts";

test("the original daemons' flags work, short and long", () => {
  const expected = { debug: true, options: { host: "::1", port: 9, file: "q", syncSeconds: 5 } };
  for (const line of [
    "--host ::1 -p 9 -d -f q -s5",
    "--host=::1 --port=9 --debug --file q --sync 5",
  ]) {
    expect(parseServeFlags(line.split(" "))).toMatchObject(expected);
  }
});

test("each limit reaches its option", () => {
  const line = "--max-line-length 100 --max-connections 2 --max-entries 3";
  expect(parseServeFlags(line.split(" ")).options).toMatchObject({
    maxLineLength: 100,
    maxConnections: 2,
    maxEntries: 3,
  });
  expect(parseClientFlags(["--timeout", "3"]).options.timeoutMs).toBe(3000);
});

test("the journal's flags reach their options", () => {
  expect(parseServeFlags(["-f", "q", "--fsync", "always"]).options.fsync).toBe("always");
  expect(parseServeFlags(["-f", "q", "--no-journal"]).options.journal).toBe(false);
});

test("a Redis URL may have a database number and an escaped password", () => {
  const url = "rediss://me:100%25@127.0.0.1:6380/2";
  expect(parseServeFlags(["--redis", url, "--queue", "jobs"]).redis).toEqual({ url, name: "jobs" });
});

test.each([
  ["--prot 1", "--prot"],
  ["extra", "extra"],
  ["--port", "--port"],
  ["--port 70000", "--port must be an integer from 0 to 65535, got 70000"],
  ["--port 0x10", 'got "0x10"'],
  ["--port=", 'got ""'],
  ["--host=", "--host must be a non-empty string"],
  ["--dialect redis", "--dialect must be one of pqueue, barbershop, barbershop-classic"],
  ["--sync 5", "--sync needs --file"],
  ["--fsync always", "--fsync needs --file"],
  ["-f q --fsync everysec", "--fsync must be one of always, second, never"],
  ["-f q --fsync never --no-journal", "--fsync cannot be used with --no-journal"],
  ["-f q --sync 1.5", "--sync must be an integer"],
  ["--max-entries 0", "--max-entries must be an integer from 1"],
  ["--queue jobs", "--queue needs --redis"],
  ["--redis redis://127.0.0.1", "--redis needs --queue"],
  ["--redis localhost:6379 --queue jobs", "--redis must be a URL"],
  ["--redis redis://127.0.0.1/jobs --queue jobs", "must be a database number"],
  ["--redis redis://me:100%@127.0.0.1 --queue jobs", "must be written %25"],
  ["--redis redis://127.0.0.1 --queue jobs -f q", "--file cannot be used with --redis"],
])("serve %s is a usage error", (line, message) => {
  const parse = () => parseServeFlags(line.split(" "));
  expect(parse).toThrow(UsageError);
  expect(parse).toThrow(message);
});
