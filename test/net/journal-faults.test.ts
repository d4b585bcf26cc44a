// The journal when a call to the system fails, its file goes, or the server is never idle.

import { readFile, rm } from "node:fs/promises";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { CommandHandler } from "../../src/net/server/command-handler.ts";
import { Journal } from "../../src/net/storage/journal.ts";
import { JournalFile } from "../../src/net/storage/journal-file.ts";
import { JournalLocation } from "../../src/net/storage/journal-location.ts";
import { writeGone } from "../../src/net/storage/records.ts";
import { contentsOf, contentsOfFile, crashCopy, newFile } from "./crash-copy.ts";
import { eventually, openSocket, startClient, startServer } from "./support.ts";

afterEach(() => void vi.restoreAllMocks());

function failWithEio(): never {
  throw Object.assign(new Error("EIO: i/o error"), { code: "EIO" });
}

describe("a change gets no reply", () => {
  async function openJournal(fsync) {
    const owner = { onGrown() {}, onError() {} };
    const journal = new Journal(new JournalLocation(await newFile()), "0-0", fsync, owner);
    journal.open(undefined);
    onTestFinished(() => journal.close());
    return journal;
  }

  function change(journal) {
    journal.makeRoom(100);
    writeGone(journal.out(), "item");
    return journal.pending;
  }

  test("if its write fails in the turn in which the journal is replaced", async () => {
    const journal = await openJournal("second");
    const checkpoint = journal.checkpoint();
    const mayReply = change(journal);
    vi.spyOn(JournalFile.prototype, "sync").mockImplementationOnce(async () => {
      vi.spyOn(JournalFile.prototype, "append").mockImplementation(failWithEio);
    });
    await journal.trim(checkpoint, "0-0");
    expect(await mayReply).toBe(false);
  });

  test("with fsync always, if a snapshot's sync of it failed and the next one works", async () => {
    const journal = await openJournal("always");
    const checkpoint = journal.checkpoint();
    const mayReply = change(journal);
    vi.spyOn(JournalFile.prototype, "sync").mockImplementationOnce(async () => failWithEio());
    await expect(journal.mark(checkpoint, "0-0")).rejects.toThrow("its journal cannot be written");
    expect(await mayReply).toBe(false);
  });
});

test("half a line is read to its end, though others write in every turn", async () => {
  const peer = await openSocket(await startServer({ file: await newFile() }));
  vi.spyOn(CommandHandler.prototype, "unwritten", "get").mockResolvedValue(true);
  peer.socket.write("UPDATE a 1\r\nUPDATE b");
  await eventually(() => expect(peer.text).toBe("+OK\r\n"));
  peer.socket.write(" 2\r\n");
  await eventually(() => expect(peer.text).toBe("+OK\r\n+OK\r\n"));
});

test("the entry limit applies to where a journal ends, and not to its peak", async () => {
  const file = await newFile();
  const queue = await startClient(await startServer({ file }));
  for (const item of ["a", "b", "c"]) await queue.push(item, 1);
  await queue.next();
  const copy = await crashCopy(file);
  const journal = await readFile(`${copy}.journal`);
  await expect(startServer({ file: copy, maxEntries: 1 })).rejects.toThrow("the entry limit is 1");
  expect(await readFile(`${copy}.journal`)).toEqual(journal);
  expect(await contentsOfFile(copy, { maxEntries: 2 })).toEqual(await contentsOf(queue));
});

test.skipIf(process.platform === "win32")("a snapshot makes up for a deleted journal", async () => {
  const file = await newFile();
  const queue = await startClient(await startServer({ file, syncSeconds: 0, onWarning() {} }));
  await queue.push("before", 1);
  await rm(`${file}.journal`);
  await queue.push("after", 2);
  await eventually(() => readFile(file));
  await queue.push("later", 3);
  await eventually(async () =>
    expect(await contentsOfFile(await crashCopy(file))).toEqual(await contentsOf(queue)),
  );
});

test.each([
  ...["append", "claimRoom", "copyRest", "sync", "syncNow"].map((name) => [name, JournalFile]),
  ...["create", "createTemporary", "replaceBy", "remove"].map((name) => [name, JournalLocation]),
])("if %s fails at any of its first calls, no answered write is lost", async (name, owner) => {
  const real = owner.prototype[name];
  for (let failing = 1; failing <= 6; failing++) {
    let calls = 0;
    const spy = vi.spyOn(owner.prototype, name).mockImplementation(function (...args) {
      if (++calls !== failing) return real.apply(this, args);
      return name === "sync" ? Promise.resolve().then(failWithEio) : failWithEio();
    });
    const file = await newFile();
    const server = await startServer({ file, fsync: "always", onError() {} });
    const answered = [];
    let count = 0;
    const write = async () => {
      const item = `job-${count++}`;
      const { socket, closed } = await openSocket(server);
      socket.end(`UPDATE ${item} 1\r\n`);
      if ((await closed) === "+OK\r\n") answered.push(item);
    };
    for (const isBusy of [true, false, true]) {
      await write();
      let isSaving = true;
      const saved = server.save().catch(() => {});
      void saved.then(() => (isSaving = false));
      while (isBusy && isSaving) await write();
      await saved;
    }
    await write();
    spy.mockRestore();
    const { ready } = await contentsOfFile(await crashCopy(file), { onWarning() {} });
    expect(answered.length).toBeGreaterThan(0);
    expect(ready.map(({ item }) => item)).toEqual(expect.arrayContaining(answered));
    await server.close();
  }
});
