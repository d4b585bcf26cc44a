import { readdir, readFile, truncate, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { contentsOf, contentsOfFile, crashCopy, newFile } from "./crash-copy.ts";
import { startClient, startServer } from "./support.ts";

const HOUR = 3_600_000;
const namesBeside = (file) => readdir(dirname(file));
const readyOf = ({ ready }) => ready.map(({ item, score }) => `${item} ${score}`);

/** A crashed server's files: a snapshot, and a frame for each of four later writes. */
async function crashedFiles() {
  const file = await newFile();
  await writeFile(file, "saved 1\n");
  const queue = await startClient(await startServer({ file }));
  const states = [await contentsOf(queue)];
  for (const write of [
    () => queue.push("café", 7),
    () => queue.update("saved", 2),
    () => queue.lease({ leaseMs: HOUR }),
    () => queue.next(),
  ]) {
    await write();
    states.push(await contentsOf(queue));
  }
  const padded = await readFile(`${file}.journal`);
  const journal = padded.subarray(0, padded.indexOf("\r"));
  const starts = [...journal.toString("latin1").matchAll(/^@/gm)].map(({ index }) => index);
  const filesWith = async (bytes) => {
    const copy = await crashCopy(file);
    await writeFile(`${copy}.journal`, bytes);
    return copy;
  };
  // The first frame names the snapshot.
  return { states, journal, starts, ends: [...starts.slice(2), journal.length], filesWith };
}

describe("a journal that a crash left", () => {
  test.each([
    ["ends", 0, 0],
    ["turns to padding", 13, 500],
    ["turns to zeros", 0, 500],
  ])("that %s at any byte gives every write before it", async (_how, filler, length) => {
    const { states, journal, ends, filesWith } = await crashedFiles();
    for (let cut = 0; cut <= journal.length; cut++) {
      const file = await filesWith(
        Buffer.concat([journal.subarray(0, cut), Buffer.alloc(length, filler)]),
      );
      const server = await startServer({ file, onWarning() {} });
      const queue = await startClient(server);
      const whole = ends.filter((end) => end <= cut).length;
      expect(await contentsOf(queue), `cut at ${cut}`).toEqual(states[whole]);
      if (cut % 16 === 0) {
        await queue.push("after", 99);
        expect(readyOf(await contentsOfFile(await crashCopy(file)))[0]).toBe("after 99");
      }
      await server.close();
    }
  });

  test("with any byte changed before its last frame stops the start, and is kept", async () => {
    const { journal, starts, filesWith } = await crashedFiles();
    for (let at = 0; at < starts.at(-1); at++) {
      const damaged = Buffer.from(journal);
      damaged[at] ^= 1;
      const file = await filesWith(damaged);
      const place = starts.findLast((start) => start <= at) ?? 0;
      await expect(startServer({ file }), `byte ${at}`).rejects.toThrow(`byte ${place}`);
      expect(await readFile(`${file}.journal`)).toEqual(damaged);
      expect(await readFile(file, "utf8")).toBe("saved 1\n");
    }
  });

  test.each([
    ["CRLF", /\n/g, "\r\n"],
    ["CR", /\n/g, "\r"],
    ["CRLF after the heading", /(?<!journal 1)\n/g, "\r\n"],
  ])("whose line ends became %s stops the start, and is kept", async (_how, from, to) => {
    const { journal, filesWith } = await crashedFiles();
    const converted = Buffer.from(journal.toString().replace(from, to));
    const file = await filesWith(converted);
    await expect(startServer({ file })).rejects.toThrow(/at byte 0|damaged from byte 24/);
    expect(await readFile(`${file}.journal`)).toEqual(converted);
  });

  test("that lacks a frame stops the start", async () => {
    const { journal, starts, filesWith } = await crashedFiles();
    const gap = Buffer.concat([journal.subarray(0, starts[2]), journal.subarray(starts[3])]);
    await expect(startServer({ file: await filesWith(gap) })).rejects.toThrow(
      `it is damaged from byte ${starts[2]} on`,
    );
  });

  test("opens once it is cut at the byte that its error names", async () => {
    const { states, journal, starts, filesWith } = await crashedFiles();
    journal[starts[3] + 40] ^= 1;
    const file = await filesWith(journal);
    const { message } = await startServer({ file }).catch((error) => error);
    await truncate(`${file}.journal`, Number(/from byte (\d+)/.exec(message)[1]));
    expect(await contentsOfFile(file)).toEqual(states[2]);
  });

  test("with a torn end says what it dropped", async () => {
    const { journal, starts, filesWith } = await crashedFiles();
    const onWarning = vi.fn();
    await startServer({ file: await filesWith(journal.subarray(0, -1)), onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining(`byte ${starts.at(-1)}`)]]);
  });

  test("of another snapshot is set aside with a warning", async () => {
    const { journal, filesWith } = await crashedFiles();
    const file = await filesWith(journal);
    await writeFile(file, "saved 2\n");
    const onWarning = vi.fn();
    expect(readyOf(await contentsOfFile(file, { onWarning }))).toEqual(["saved 2"]);
    const [, kept] = /kept as (.*)$/.exec(onWarning.mock.calls[0][0]);
    expect(await readFile(kept)).toEqual(journal);
    expect(await namesBeside(file)).toHaveLength(2);
  });

  test("that is found with the journal off goes into the snapshot", async () => {
    const { states, journal, filesWith } = await crashedFiles();
    const file = await filesWith(journal);
    const queue = await startClient(await startServer({ file, journal: false }));
    await queue.push("unsaved", 1);
    expect(await namesBeside(file)).toEqual(["queue.txt"]);
    expect(await contentsOfFile(await crashCopy(file))).toEqual(states.at(-1));
  });
});

describe("a journal of which a power cut lost one page", () => {
  const PAGE = 4096;

  async function longJournal() {
    const file = await newFile();
    const queue = await startClient(await startServer({ file }));
    const items = Array.from({ length: 40 }, (_, index) => `${index}`.padEnd(400, "x"));
    for (const item of items) await queue.push(item, 1);
    const journal = await readFile(`${file}.journal`);
    const endOf = (item) => journal.indexOf("\n", journal.indexOf(` ${item}`)) + 1;
    const filesWith = async (bytes) => {
      const copy = await crashCopy(file);
      await writeFile(`${copy}.journal`, bytes);
      return copy;
    };
    return { items, journal, endOf, filesWith };
  }

  test.each([
    ["zeros", 0, () => PAGE, 2 * PAGE],
    ["zeros at its start", 0, () => 0, PAGE],
    ["zeros from the end of a frame", 0, (journal) => journal.lastIndexOf("@", PAGE - 1), PAGE],
    ["padding", 13, () => PAGE, 2 * PAGE],
  ])("to %s gives all before that, and is kept", async (_how, filler, startIn, end) => {
    const { items, journal, endOf, filesWith } = await longJournal();
    const start = startIn(journal);
    const before = items.filter((item) => endOf(item) <= start).map((item) => `${item} 1`);
    const file = await filesWith(journal.fill(filler, start, end));
    const onWarning = vi.fn();
    const queue = await startClient(await startServer({ file, onWarning }));
    expect(readyOf(await contentsOf(queue))).toEqual(before);
    expect(onWarning).toHaveBeenCalledOnce();
    expect(await readFile(/kept as (.*)$/.exec(onWarning.mock.calls[0][0])[1])).toEqual(journal);
    await queue.push("after", 0);
    expect(readyOf(await contentsOfFile(await crashCopy(file)))).toEqual([...before, "after 0"]);
  });

  test.each([
    ["a few zeros", (journal) => journal.fill(0, PAGE, PAGE + 100)],
    ["a page of other bytes", (journal) => journal.fill(0xff, PAGE, 2 * PAGE)],
    ["a wrong byte before it", (journal) => journal.fill(0, PAGE, 2 * PAGE).fill("?", 999, 1000)],
  ])("is told from one with %s, whose error says how to go on", async (_how, damage) => {
    const { journal, filesWith } = await longJournal();
    const file = await filesWith(damage(journal));
    const { message } = await startServer({ file }).catch((error) => error);
    const [, size] = /keep a copy of the journal and cut it to (\d+) bytes/.exec(message);
    expect(await readFile(`${file}.journal`)).toEqual(journal);
    await truncate(`${file}.journal`, Number(size));
    expect((await contentsOfFile(file)).ready.length).toBeGreaterThan(0);
  });
});
