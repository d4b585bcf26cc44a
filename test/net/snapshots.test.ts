import { execFileSync } from "node:child_process";
import {
  chmod,
  lstat,
  mkdir,
  readdir,
  readFile,
  rename,
  stat,
  symlink,
  writeFile,
} from "node:fs/promises";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryStore } from "../../src/net/storage/memory-store.ts";
import { replaceFile } from "../../src/net/storage/replace-file.ts";
import { eventually, scratchFolder, startClient, startServer } from "./support.ts";

const FIXTURE = await readFile(
  new URL("../fixtures/barbershop-snapshot.txt", import.meta.url),
  "utf8",
);
const FIXTURE_IN_POP_ORDER = "12342 9\n61231 4\n4294967295 4\n12353 1\n7 1\n";

async function fileWith(content) {
  const file = join(await scratchFolder(), "queue.txt");
  if (content !== undefined) await writeFile(file, content);
  return file;
}

test.each([
  ["as it is", FIXTURE],
  ["with CRLF", FIXTURE.replaceAll("\n", "\r\n")],
  ["with CR", FIXTURE.replaceAll("\n", "\r")],
  ["with a byte-order mark", `\ufeff${FIXTURE}`],
  ["with tabs", FIXTURE.replaceAll(" ", "\t")],
  ["with blank lines and padding", `\n${FIXTURE.replaceAll("\n", " \n \t\n  ")}`],
  ["with no final line ending", FIXTURE.trimEnd()],
  ["with leading zeros", FIXTURE.replace("\n7 ", "\n007 ")],
  ["in UTF-16LE", Buffer.from(`\ufeff${FIXTURE}`, "utf16le")],
  ["in UTF-16BE", Buffer.from(`\ufeff${FIXTURE}`, "utf16le").swap16()],
])("a barbershop snapshot loads %s", async (_, content) => {
  const file = await fileWith(content);
  await (await startServer({ file, dialect: "barbershop" })).close();
  expect(await readFile(file, "utf8")).toBe(FIXTURE_IN_POP_ORDER);
});

test.each([
  ["pqueue", "a 1\n\nb\n", 'line 3: expected "item score", got "b"'],
  ["pqueue", "a 1\r\nb 2 3\r\n", "line 2: expected"],
  ["pqueue", "a 1.5\n", "line 1: the score must be an integer"],
  ["pqueue", "a 9223372036854775808\n", "line 1: the score must be"],
  ["pqueue", "a 1\nb 2\na 3\n", 'line 3: the item "a" is also on an earlier line'],
  ["pqueue", Buffer.from("a 1\ncaf\xe9 2\n", "latin1"), "line 2: the item must be UTF-8"],
  ["pqueue", "a 1\n\0\0\0\0", "line 2: expected"],
  ["pqueue", "a 1\nb 1\nc 1\nd 1\n", "line 4: Queue is full: the entry limit is 3"],
  ["pqueue", Buffer.from("\ufeffa 12", "utf16le").subarray(0, -1), "utf-16le"],
  ["pqueue", Buffer.from("a 12\n", "utf16le"), "save it as UTF-8"],
  ["pqueue", Buffer.from("a 12\n", "utf16le").swap16(), "save it as UTF-8"],
  ["pqueue", Buffer.from("fffe000061000000", "hex"), "the text is in UTF-32"],
  ["barbershop", "1 1\na 1\n", "line 2: the item must be an integer from 1 to 4294967295"],
  ["barbershop", "1 0\n", "line 1: the score must be an integer from 1"],
])("a damaged %s file stops the start and is kept: %j", async (dialect, content, message) => {
  const file = await fileWith(content);
  await expect(startServer({ file, dialect, maxEntries: 3 })).rejects.toThrow(message);
  expect(await readFile(file)).toEqual(Buffer.from(content));
});

test("a path that cannot hold a snapshot stops the start", async () => {
  const folder = await scratchFolder();
  await expect(startServer({ file: folder })).rejects.toThrow(`cannot load ${folder}`);
  await expect(startServer({ file: join(folder, "no", "q") })).rejects.toThrow("cannot write");
});

test.skipIf(process.platform === "win32")("a special file is never replaced", async () => {
  const file = await fileWith(undefined);
  execFileSync("mkfifo", [file]);
  await expect(startServer({ file })).rejects.toThrow("not a regular file");
  expect((await stat(file)).isFIFO()).toBe(true);
});

test("a missing file is an empty queue, and an emptied queue an empty file", async () => {
  const file = await fileWith(undefined);
  const server = await startServer({ file });
  const queue = await startClient(server);
  expect(await queue.next()).toBeUndefined();
  await queue.update("a", 1);
  await server.save();
  expect(await readFile(file, "utf8")).toBe("a 1\n");
  await queue.next();
  await server.close();
  expect(await readFile(file, "utf8")).toBe("");
});

test("a restart keeps every item, score and tie", async () => {
  const item = fc.string({ unit: "binary", minLength: 1 }).filter((s) => !/[\s\x85]|^-1$/.test(s));
  const score = fc.oneof(fc.bigInt(0n, 2n), fc.bigInt(-(1n << 63n), -2n));
  const entries = fc.uniqueArray(fc.tuple(item, score), {
    selector: ([key]) => key,
    size: "medium",
  });
  await fc.assert(
    fc.asyncProperty(entries, async (list) => {
      const file = await fileWith(undefined);
      const first = await startServer({ file });
      const writer = await startClient(first);
      await Promise.all(list.map((entry) => writer.update(...entry)));
      await first.close();
      const reader = await startClient(await startServer({ file }));
      for (const [key, value] of list.toSorted((a, b) => Number(b[1] - a[1]))) {
        expect(await Promise.all([reader.score(key), reader.next()])).toEqual([value, key]);
      }
      expect(await reader.stats()).toMatchObject({ items: 0, pools: 0, updates: 0 });
    }),
    { seed: 3, numRuns: 15 },
  );
});

test("a snapshot shows one moment, whatever changes while it is written", () => {
  const store = new MemoryStore(10);
  for (const item of "abc") store.update(item, 1n);
  const saved = [];
  for (const { items } of store.batches(1)) {
    saved.push(...items);
    store.next();
    store.update("new", 5n);
  }
  expect(saved).toEqual(["a", "b", "c"]);
});

test("an unchanged queue is not written again", async () => {
  const file = await fileWith("a 1\n");
  const server = await startServer({ file });
  await server.save();
  const { ino } = await stat(file);
  await server.save();
  expect((await stat(file)).ino).toBe(ino);
});

test("the timer reports a failed write, serves on, and tries again", async () => {
  const folder = join(await scratchFolder(), "data");
  await mkdir(folder);
  const file = join(folder, "queue.txt");
  await writeFile(file, "a 1\n");
  const errors = [];
  const server = await startServer({
    file,
    syncSeconds: 1,
    onWarning() {},
    onError: (error) => errors.push(error),
  });
  const queue = await startClient(server);
  await rename(folder, `${folder}-away`);
  await queue.update("b", 2);
  await eventually(() => expect(errors[0]?.message).toContain(`cannot write ${file}`));
  expect(await readFile(join(`${folder}-away`, "queue.txt"), "utf8")).toBe("a 1\n");
  await rename(`${folder}-away`, folder);
  await eventually(async () => expect(await readFile(file, "utf8")).toBe("b 2\na 1\n"));
});

test("a write that fails half-way keeps the old file and leaves nothing behind", async () => {
  const file = await fileWith("old 1\n");
  function* chunks() {
    yield "new 1\n";
    throw new Error("no space");
  }
  await expect(replaceFile(file, chunks())).rejects.toThrow("no space");
  expect(await readFile(file, "utf8")).toBe("old 1\n");
  expect(await readdir(dirname(file))).toEqual(["queue.txt"]);
});

test("a server that finds its port busy touches no file", async () => {
  const file = await fileWith("a  1\n");
  await writeFile(`${file}.0123456789ab.tmp`, "");
  const { port } = await startServer();
  await expect(startServer({ file, port })).rejects.toThrow("already in use");
  expect(await readFile(file, "utf8")).toBe("a  1\n");
  expect(await readdir(dirname(file))).toHaveLength(2);
});

test.skipIf(process.platform === "win32")("saving keeps a link and the permissions", async () => {
  const file = await fileWith(undefined);
  await symlink("queue.txt", `${file}.link`);
  const server = await startServer({ file: `${file}.link` });
  await server.save();
  await chmod(file, 0o660);
  await (await startClient(server)).update("a", 1);
  await server.close();
  expect((await lstat(`${file}.link`)).isSymbolicLink()).toBe(true);
  expect((await stat(file)).mode & 0o777).toBe(0o660);
  expect(await readFile(file, "utf8")).toBe("a 1\n");
});

test.each([
  ["ends in a slash", "data/"],
  ["is too long for its temporary file", "q".repeat(250)],
])("a path that %s stops the start, before there are entries to lose", async (_case, name) => {
  const folder = await scratchFolder();
  await expect(startServer({ file: join(folder, name) })).rejects.toThrow("cannot write");
  expect(await readdir(folder)).toEqual([]);
});
