import { chmod, readdir, readFile, stat, symlink, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { contentsOf, contentsOfFile, crashCopy, newFile } from "./crash-copy.ts";
import { eventually, exchange, startClient, startServer } from "./support.ts";

const HOUR = 3_600_000;
const namesBeside = (file) => readdir(dirname(file));

/** A snapshot stores no count for a first lease, so a merge may lose that one attempt. */
const withoutFirstAttempts = (contents) =>
  Object.values(contents).map((entries: { attempts: number }[]) =>
    entries.map((entry) => ({ ...entry, attempts: Math.max(entry.attempts, 1) })),
  );

test("a first attempt outlasts a restart, in a file that older releases read", async () => {
  const file = await newFile();
  const server = await startServer({ file });
  const before = await startClient(server);
  await before.push("job", 1);
  const { token } = await before.lease({ leaseMs: HOUR });
  await server.close();
  expect(await readFile(file, "utf8")).not.toContain("format 3");
  const after = await startClient(await startServer({ file }));
  await after.release(token);
  expect((await after.lease({ leaseMs: HOUR })).attempts).toBe(2);
});

test("after a crash at any point, every entry is as it was answered", async () => {
  const item = fc.constantFrom("a", "b", "c", "é€", "long-".repeat(9));
  const score = fc.oneof(fc.bigInt(0n, 2n), fc.constant(-(1n << 40n)));
  // Far apart, since a file keeps times to the millisecond.
  const later = (step) => HOUR + 60_000 * step;
  const step = fc.record({
    kind: fc.constantFrom(
      ...["push", "delay", "update", "remove", "next", "lease", "lease", "lastLease", "lapse"],
      ...["ack", "release", "postpone", "extend", "fail", "revive", "save", "saveMeanwhile"],
    ),
    item,
    score,
    pick: fc.nat(),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 60, size: "max" }), async (steps) => {
      const file = await newFile();
      const server = await startServer({ file });
      const queue = await startClient(server);
      const tokens = ["none"];
      const lease = async (terms) => {
        const taken = await queue.lease({ ...terms, timeoutMs: 0 });
        if (taken) tokens.push(taken.token);
      };
      let saving: unknown;
      for (const [index, { kind, item, score, pick }] of steps.entries()) {
        const token = tokens.at(-1 - (pick % Math.min(tokens.length, 3)));
        await {
          push: () => queue.push(item, score),
          delay: () => queue.push(item, score, { delayMs: later(index) }),
          update: () => queue.update(item, score),
          remove: () => queue.remove(item),
          next: () => queue.next(),
          lease: () => lease({ leaseMs: later(index) }),
          lastLease: () => lease({ leaseMs: later(index), maxAttempts: 2 }),
          lapse: async () => {
            await queue.extend(token, 1);
            await new Promise((resolve) => setTimeout(resolve, 5));
          },
          ack: () => queue.ack(token),
          release: () => queue.release(token),
          postpone: () => queue.release(token, { delayMs: later(index) }),
          extend: () => queue.extend(token, later(index)),
          fail: () => queue.fail(token),
          revive: () => queue.revive(item),
          save: () => server.save(),
          saveMeanwhile: () => {
            saving = server.save();
          },
        }[kind]();
      }
      await saving;
      const contents = await contentsOf(queue);
      const copy = await crashCopy(file);
      const restarted = await startServer({ file: copy });
      const again = await startClient(restarted);
      expect(await contentsOf(again)).toEqual(contents);
      // Tokens and last attempts show only when they are used.
      for (const token of tokens) {
        expect(await again.release(token)).toBe(await queue.release(token));
      }
      const [released, releasedAgain] = [await contentsOf(queue), await contentsOf(again)];
      expect(withoutFirstAttempts(releasedAgain)).toEqual(withoutFirstAttempts(released));
      expect(await contentsOfFile(await crashCopy(copy))).toEqual(releasedAgain);
      await Promise.all([server.close(), restarted.close()]);
      expect(await namesBeside(file)).toEqual(["queue.txt"]);
      expect(await contentsOfFile(file)).toEqual(released);
    }),
    { seed: 21, numRuns: 60 },
  );
});

test.each(["barbershop", "barbershop-classic"])("the %s dialect has it too", async (dialect) => {
  const file = await newFile();
  await exchange(await startServer({ file, dialect }), "UPDATE 1 5\r\nUPDATE 2 9\r\nNEXT\r\n");
  const copy = await crashCopy(file);
  await (await startServer({ file: copy, dialect })).close();
  expect(await readFile(copy, "utf8")).toBe("1 5\n");
});

test.each(["always", "second", "never"])("with fsync %s, it precedes replies", async (fsync) => {
  const file = await newFile();
  const server = await startServer({ file, fsync });
  const [producer, worker] = [await startClient(server), await startClient(server)];
  await producer.push("due", 1, { delayMs: 20 });
  await producer.push("kept", 1, { delayMs: HOUR });
  expect(await worker.popAsync()).toEqual(["due", 1n]);
  const { ready, delayed } = await contentsOfFile(await crashCopy(file));
  expect([ready, delayed]).toEqual([[], [{ item: "kept", score: 1n, attempts: 0 }]]);
});

test("a job that was finished in time stays finished, however late the restart", async () => {
  const file = await newFile();
  const server = await startServer({ file });
  const queue = await startClient(server);
  await queue.push("done", 1);
  const lease = await queue.lease({ leaseMs: HOUR });
  await server.save();
  await lease.ack();
  const copy = await crashCopy(file);
  const later = Date.now() + 2 * HOUR;
  onTestFinished(() => void vi.restoreAllMocks());
  vi.spyOn(Date, "now").mockReturnValue(later);
  expect(await contentsOfFile(copy)).toEqual({ ready: [], delayed: [], leased: [], dead: [] });
});

describe("a journal", () => {
  test("stays small under endless traffic, with no timer", async () => {
    const file = await newFile();
    const server = await startServer({ file, syncSeconds: 0 });
    const queue = await startClient(server);
    const items = Array.from({ length: 500 }, (_, index) => `${index}`.padEnd(1000, "x"));
    const sizeOfJournal = () =>
      stat(`${file}.journal`).then(
        ({ size }) => size,
        () => 0,
      );
    for (let round = 0; round < 100; round++) {
      await Promise.all(items.map((item) => queue.update(item, 1)));
      await eventually(async () => expect(await sizeOfJournal()).toBeLessThan(17 << 20));
    }
    await server.save();
    expect(await namesBeside(file)).toEqual(["queue.txt"]);
    expect(await readFile(file, "utf8")).toBe(items.map((item) => `${item} 100\n`).join(""));
  });

  test.skipIf(process.platform === "win32")("is beside a linked file, and as private", async () => {
    const file = await newFile();
    await writeFile(file, "");
    await chmod(file, 0o600);
    const link = await newFile();
    await symlink(file, link);
    await (await startClient(await startServer({ file: link }))).push("a", 1);
    expect((await stat(`${file}.journal`)).mode & 0o777).toBe(0o600);
  });
});

test.each([
  ["a clean stop", (server) => server.close()],
  ["a crash", (_server, file) => eventually(() => readFile(file))],
])("delays and leases outlast a clock that was set forward, and then %s", async (_how, end) => {
  const file = await newFile();
  const server = await startServer({ file });
  const queue = await startClient(server);
  await queue.push("leased", 1);
  await queue.lease({ leaseMs: 600_000 });
  await queue.push("delayed", 1, { delayMs: 600_000 });
  const { now } = Date;
  onTestFinished(() => void vi.restoreAllMocks());
  vi.spyOn(Date, "now").mockImplementation(() => now() + HOUR);
  await end(server, file);
  const { ready, delayed, leased } = await contentsOfFile(await crashCopy(file));
  expect([ready.length, delayed.length, leased.length]).toEqual([0, 1, 1]);
});

test.each([
  [{ fsync: "always" }, "fsync needs file"],
  [{ journal: true }, "journal needs file"],
  [{ file: "q", fsync: "everysec" }, 'fsync must be one of always, second, never, got "everysec"'],
  [{ file: "q", journal: "no" }, "journal must be true or false"],
  [{ file: "q", journal: false, fsync: "never" }, "fsync cannot be used with journal: false"],
])("the options %j are refused", async (options, message) => {
  await expect(startServer(options)).rejects.toThrow(message);
});
