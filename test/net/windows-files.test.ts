// Windows' rules for open files, on a mock of node:fs.

import { readdir } from "node:fs/promises";
import { dirname } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { Journal } from "../../src/net/storage/journal.ts";
import { contentsOf, contentsOfFile, crashCopy, newFile } from "./crash-copy.ts";
import { startClient, startServer } from "./support.ts";

/** `isHeldElsewhere` stands for another program, such as a virus scanner, with the journal open. */
const system = vi.hoisted(() => ({ isHeldElsewhere: false }));

vi.mock("node:fs", async (importOriginal) => {
  const fs = await importOriginal<typeof import("node:fs")>();
  const inodes = new Map();
  function refuseIfOpen(path) {
    const inode = fs.statSync(path, { throwIfNoEntry: false })?.ino;
    const isHeld = system.isHeldElsewhere && path.endsWith(".journal");
    if (!isHeld && ![...inodes.values()].includes(inode)) return;
    throw Object.assign(new Error(`EPERM: operation not permitted, ${path}`), { code: "EPERM" });
  }
  return {
    ...fs,
    openSync(...args) {
      const fd = fs.openSync(...args);
      inodes.set(fd, fs.fstatSync(fd).ino);
      return fd;
    },
    closeSync(fd) {
      inodes.delete(fd);
      fs.closeSync(fd);
    },
    close(fd, callback) {
      inodes.delete(fd);
      fs.close(fd, callback);
    },
    renameSync(from, to) {
      refuseIfOpen(to);
      fs.renameSync(from, to);
    },
    // The name of a deleted file stays taken until the file is closed.
    rmSync(path, options) {
      refuseIfOpen(path);
      fs.rmSync(path, options);
    },
  };
});

async function serverWithJournal(isBusy) {
  const file = await newFile();
  const server = await startServer({ file });
  const queue = await startClient(server);
  await queue.push("before", 1);
  const { trim } = Journal.prototype;
  const spy = vi.spyOn(Journal.prototype, "trim").mockImplementationOnce(async function (...args) {
    if (isBusy) await queue.push("meanwhile", 2);
    return trim.apply(this, args);
  });
  onTestFinished(() => spy.mockRestore());
  return { file, server, queue };
}

test.each([
  ["replaced", true],
  ["deleted", false],
])("a snapshot has the journal %s", async (_how, isBusy) => {
  const { file, server, queue } = await serverWithJournal(isBusy);
  await server.save();
  await queue.push("after", 3);
  expect(await contentsOfFile(await crashCopy(file))).toEqual(await contentsOf(queue));
  await server.close();
  expect(await readdir(dirname(file))).toEqual(["queue.txt"]);
});

test.each([
  ["replaced", true],
  ["deleted", false],
])("a journal that cannot be %s stays in use", async (_how, isBusy) => {
  const { file, server, queue } = await serverWithJournal(isBusy);
  system.isHeldElsewhere = true;
  await expect(server.save()).rejects.toThrow("EPERM");
  system.isHeldElsewhere = false;
  await queue.push("after", 3);
  expect(await readdir(dirname(file))).toEqual(["queue.txt", "queue.txt.journal"]);
  expect(await contentsOfFile(await crashCopy(file))).toEqual(await contentsOf(queue));
});
