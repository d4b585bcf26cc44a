// The server's paths and files when something else changes them while it runs.

import {
  chmod,
  mkdir,
  readdir,
  readFile,
  rename,
  rm,
  stat,
  symlink,
  truncate,
  utimes,
  writeFile,
} from "node:fs/promises";
import { Server } from "node:net";
import { dirname, join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { Journal } from "../../src/net/storage/journal.ts";
import { contentsOf, contentsOfFile, crashCopy, newFile } from "./crash-copy.ts";
import { scratchFolder, startClient, startServer } from "./support.ts";

const isWindows = process.platform === "win32";
const quiet = { onWarning() {}, onError() {} };
const textOf = (file) => readFile(file, "utf8");

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

async function expectCrashToLoseNothing(file, queue) {
  expect(await contentsOfFile(await crashCopy(file), quiet)).toEqual(await contentsOf(queue));
}

/** A server with one entry in its snapshot and one more after it. `tick()` is its next second. */
async function runningServer(options = {}) {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const file = join(await scratchFolder(), "data", "queue.txt");
  await mkdir(dirname(file));
  await writeFile(file, "saved 1\n");
  const [warnings, errors] = [[], []];
  const server = await startServer({
    file,
    syncSeconds: 0,
    onWarning: (text) => warnings.push(text),
    onError: (error) => errors.push(error.message),
    ...options,
  });
  const queue = await startClient(server);
  await queue.push("journaled", 2);
  /** Gives the server one second, however long its work then takes. */
  const tickUntil = async (check) => {
    vi.advanceTimersByTime(1000);
    for (const deadline = performance.now() + 5000; performance.now() < deadline; ) {
      try {
        return await check();
      } catch {
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
    }
    await check();
  };
  return { file, server, queue, warnings, errors, tickUntil };
}

describe.skipIf(isWindows)("the path is resolved once", () => {
  test("against the working folder of the start", async () => {
    const [first, second, original] = [await scratchFolder(), await scratchFolder(), process.cwd()];
    onTestFinished(() => process.chdir(original));
    await writeFile(join(second, "q"), "unrelated");
    process.chdir(first);
    const starting = startServer({ file: "q" });
    process.chdir(second);
    const server = await starting;
    await (await startClient(server)).push("a", 1);
    await server.close();
    expect(await textOf(join(first, "q"))).toBe("a 1\n");
    expect(await readdir(second)).toEqual(["q"]);
    expect(await textOf(join(second, "q"))).toBe("unrelated");
  });

  test.each([
    ["an existing file", "queue.txt", "", true],
    ["a missing file", "queue.txt", "", false],
    ["the folder of a missing file", "", "queue.txt", false],
  ])("through a link to %s", async (_what, linked, rest, exists) => {
    const [file, other, link] = [await newFile(), await newFile(), await newFile()];
    if (exists) await writeFile(file, "");
    await writeFile(other, "unrelated");
    await symlink(join(dirname(file), linked), link);
    const server = await startServer({ file: join(link, rest) });
    const queue = await startClient(server);
    await queue.push("before", 1);
    await rm(link);
    await symlink(join(dirname(other), linked), link);
    await server.save();
    await queue.push("after", 2);
    await expectCrashToLoseNothing(file, queue);
    expect(await readdir(dirname(other))).toEqual(["queue.txt"]);
    expect(await textOf(other)).toBe("unrelated");
  });
});

const CHANGES = {
  deleted: (path) => rm(path),
  renamed: (path) => rename(path, `${path}.1`),
  "renamed and made anew": (path) => rename(path, `${path}.1`).then(() => writeFile(path, "")),
  emptied: (path) => truncate(path),
  "cut short": async (path) => truncate(path, (await textOf(path)).trimEnd().length - 3),
};

describe.skipIf(isWindows).each(Object.entries(CHANGES))("a file that is %s", (_how, change) => {
  test.each([
    ["journal", "idle", ".journal", 0],
    ["journal", "busy", ".journal", 1],
    ["journal", "very busy", ".journal", 500],
    ["snapshot", "idle", "", 0],
    ["snapshot", "busy", "", 1],
  ])("is written again: the %s, when %s", async (_which, _when, suffix, writes) => {
    const { file, queue, warnings, errors, tickUntil } = await runningServer();
    await change(file + suffix);
    for (let index = 0; index < writes; index++) await queue.push(`meanwhile-${index}`, 0);
    await tickUntil(async () => expect(await textOf(file)).toContain("journaled 2\nsaved 1\n"));
    await queue.push("later", 3);
    await tickUntil(() => expectCrashToLoseNothing(file, queue));
    expect(warnings[0]).toContain(`${file}${suffix} was moved or changed`);
    expect(errors).toEqual([]);
  });

  test("is written again with no journal, and is as private", async () => {
    const { file, server, tickUntil } = await runningServer({ journal: false });
    await chmod(file, 0o600);
    await server.save();
    await change(file);
    await tickUntil(async () => expect(await textOf(file)).toBe("journaled 2\nsaved 1\n"));
    expect((await stat(file)).mode & 0o777).toBe(0o600);
  });
});

describe.skipIf(isWindows)("while the server runs", () => {
  test("a journal that is emptied during a snapshot is not copied into the next", async () => {
    const { file, server, queue, tickUntil } = await runningServer();
    const { trim } = Journal.prototype;
    vi.spyOn(Journal.prototype, "trim").mockImplementationOnce(async function (...args) {
      await queue.push("erased", 3);
      await truncate(`${file}.journal`);
      await queue.push("after", 4);
      return trim.apply(this, args);
    });
    await expect(server.save()).rejects.toThrow("the journal was cut short");
    await tickUntil(() => expectCrashToLoseNothing(file, queue));
  });

  test("a crash just after the journal was emptied does not stop the next start", async () => {
    const { file, queue } = await runningServer();
    await truncate(`${file}.journal`);
    for (const item of ["a", "b"]) await queue.push(item, 0);
    const onWarning = vi.fn();
    const { ready } = await contentsOfFile(await crashCopy(file), { onWarning });
    expect(ready.map(({ item }) => item)).toEqual(["saved"]);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining("is kept as")]]);
  });

  test.each(["", ".journal"])("another file put at queue.txt%s is kept", async (suffix) => {
    const { file, queue, warnings, tickUntil } = await runningServer();
    await writeFile(`${file}.new`, "restored 7\n");
    await rename(`${file}.new`, file + suffix);
    await tickUntil(async () =>
      expect(await textOf(/kept as (.*)$/.exec(warnings[1])[1])).toBe("restored 7\n"),
    );
    await tickUntil(() => expectCrashToLoseNothing(file, queue));
  });

  test("a snapshot that is only touched is no cause for a warning or a copy", async () => {
    const { file, server, warnings } = await runningServer();
    await utimes(file, 1, 1);
    vi.advanceTimersByTime(1000);
    await server.save();
    expect([warnings, await readdir(dirname(file))]).toEqual([[], ["queue.txt"]]);
  });

  test("a folder that is made anew gets the files and the lock", async () => {
    const { file, queue, errors, tickUntil } = await runningServer();
    await rename(dirname(file), `${dirname(file)}.1`);
    // By the second failure, the next try is more than a second away.
    for (const count of [1, 2]) await tickUntil(() => expect(errors).toHaveLength(count));
    await mkdir(dirname(file));
    await tickUntil(async () => expect(await textOf(file)).toBe("journaled 2\nsaved 1\n"));
    await queue.push("later", 3);
    await tickUntil(() => expectCrashToLoseNothing(file, queue));
    await expect(startServer({ file })).rejects.toThrow("another server is using it");
  });

  test("a folder that is made anew for another server is left to it", async () => {
    const { file, server, queue } = await runningServer();
    await server.save();
    await rename(dirname(file), `${dirname(file)}.1`);
    await mkdir(dirname(file));
    await startServer({ file });
    // Only Linux can make a journal in the folder that was moved.
    await queue.push("later", 3).catch(() => {});
    await expect(server.save()).rejects.toThrow("another server is using it");
    await expect(server.close()).rejects.toThrow("another server is using it");
    expect(await readdir(dirname(file))).toEqual([]);
  });

  test("a lock that is a file, as on macOS, is made again once it is deleted", async () => {
    vi.spyOn(process, "platform", "get").mockReturnValue("darwin");
    const listen = vi.spyOn(Server.prototype, "listen");
    const { file, server, tickUntil } = await runningServer();
    const [{ path }] = listen.mock.calls[0];
    await rm(path);
    await tickUntil(() => textOf(file).then((text) => expect(text).toContain("journaled")));
    await expect(startServer({ file })).rejects.toThrow("another server is using it");
    await server.close();
    await expect(stat(path)).rejects.toThrow("ENOENT");
  });

  test("the journal has the snapshot's permissions, whatever the umask", async () => {
    const umask = process.umask(0o077);
    onTestFinished(() => void process.umask(umask));
    const file = await newFile();
    await writeFile(file, "");
    await chmod(file, 0o664);
    await (await startClient(await startServer({ file }))).push("a", 1);
    expect((await stat(`${file}.journal`)).mode & 0o777).toBe(0o664);
  });
});

describe.skipIf(isWindows).each([true, false])(
  "save() after a failed close(), journal %s",
  (journal) => {
    async function failedToClose() {
      const { file, server } = await runningServer({ journal });
      await rename(dirname(file), `${dirname(file)}.1`);
      await expect(server.close()).rejects.toThrow("cannot write");
      await rename(`${dirname(file)}.1`, dirname(file));
      return { file, server };
    }

    test("writes the queue if nobody has used the file", async () => {
      const { file, server } = await failedToClose();
      await server.save();
      expect(await readdir(dirname(file))).toEqual(["queue.txt"]);
      expect(await textOf(file)).toBe("journaled 2\nsaved 1\n");
    });

    test("refuses while another server has the file, and after that has stopped", async () => {
      const { file, server } = await failedToClose();
      const other = await startServer({ file });
      const queue = await startClient(other);
      while ((await queue.next()) !== undefined);
      await expect(server.save()).rejects.toThrow("another server is using it");
      await other.close();
      await expect(server.save()).rejects.toThrow("has changed since close()");
      expect(await textOf(file)).toBe("");
      expect(await contentsOfFile(file)).toMatchObject({ ready: [] });
    });

    test("refuses after another server has crashed with only a journal", async () => {
      const { file, server } = await failedToClose();
      const copy = await crashCopy(file);
      await (await startClient(await startServer({ file: copy }))).push("theirs", 9);
      await writeFile(`${file}.journal`, await readFile(`${copy}.journal`));
      await expect(server.save()).rejects.toThrow("has changed since close()");
      expect((await contentsOfFile(file)).ready[0].item).toBe("theirs");
    });
  },
);
