// Files as people save them.

import { X509Certificate } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readFlagFile, readPassword } from "../../src/cli/access.ts";
import { readCommands } from "../../src/cli/piped-commands.ts";
import { scratchFolder, startClient, startServer } from "../net/support.ts";
import { makeCertificate } from "../support/certificate.ts";
import { needOpenSsl } from "../support/requirements.ts";
import { useCli } from "./support.ts";

const cli = useCli();
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer);
const FORMS = Object.entries({
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "bare CR": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "no last line ending": (text) => Buffer.from(text.trimEnd()),
  "UTF-16 with a mark and CRLF": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16BE with a mark": (text) => utf16(`\ufeff${text}`).swap16(),
});

async function saved(bytes) {
  const path = join(await scratchFolder(), "file");
  await writeFile(path, bytes);
  return path;
}

async function commandsIn(bytes, chunkSize) {
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  const commands = [];
  for await (const batch of readCommands(chunks())) commands.push(...batch);
  return commands.map((command) => Buffer.from(command, "latin1").toString());
}

describe.each(FORMS)("%s", (_name, encode) => {
  test("a password", async () => {
    expect(readPassword(await saved(encode("sésame😀\n")))).toBe("sésame😀");
  });

  test.each([1, 3, 1000])("commands, in chunks of %i bytes", async (size) => {
    expect(await commandsIn(encode("SET é😀 1\n\nNEXT\n"), size)).toEqual(["SET é😀 1", "NEXT"]);
  });

  test.skipIf(!needOpenSsl())("a key and a certificate", async () => {
    const made = makeCertificate(await scratchFolder());
    const [key, cert] = await Promise.all(
      [made.key, made.cert].map(async (pem) =>
        readFlagFile("--tls", await saved(encode(`${pem}`))),
      ),
    );
    const queue = await startClient(await startServer({ tls: { key, cert } }), {
      tls: { ca: cert },
    });
    expect(await queue.counts()).toMatchObject({ ready: 0 });
  });
});

describe.each([
  ["UTF-16LE", utf16],
  ["UTF-16BE", (text) => utf16(text).swap16()],
  ["UTF-32LE", utf32],
  ["UTF-32BE", (text) => utf32(text).swap32()],
])("%s with no mark gets the advice to save it as UTF-8", (_name, encode) => {
  const ADVICE = /has NUL bytes.*save it as UTF-8/;

  test("a password", async () => {
    const path = await saved(encode("sesame\n"));
    expect(() => readPassword(path)).toThrow(ADVICE);
  });

  test("a certificate", async () => {
    const path = await saved(encode("-----BEGIN CERTIFICATE-----\n"));
    expect(() => readFlagFile("--tls-ca", path)).toThrow(ADVICE);
  });

  test.each(["NEXT", "\n SET a 1\n"])("the commands %j", async (text) => {
    await expect(commandsIn(encode(text), 3)).rejects.toThrow(ADVICE);
  });
});

test("a piped item may contain a NUL", async () => {
  expect(await commandsIn(Buffer.from("SET a\0b 1\n"), 3)).toEqual(["SET a\0b 1"]);
});

test.each([
  ["UTF-32", utf32("\ufeffsesame\n"), "UTF-32"],
  ["UTF-32BE", utf32("\ufeffsesame\n").swap32(), "UTF-32"],
  ["UTF-16 that is cut short", utf16("\ufeffsesame").subarray(0, -1), "UTF-16LE"],
  ["Cyrillic UTF-16 with no mark", utf16("пароль"), "UTF-16 with a byte-order mark"],
  ["Latin-1", Buffer.from("sésame", "latin1"), "UTF-8"],
])("a password in %s is refused by name", async (_name, bytes, encoding) => {
  const path = await saved(bytes);
  expect(() => readPassword(path)).toThrow(
    new RegExp(`^cannot read --password-file: .*${encoding}`),
  );
});

test.skipIf(!needOpenSsl())(
  "PEM may be indented and have a Latin-1 comment, but not be DER",
  async () => {
    const { cert } = makeCertificate(await scratchFolder());
    const { raw } = new X509Certificate(cert);
    const pasted = await saved(Buffer.from(`café\n${cert}`.replaceAll("\n", " \n  "), "latin1"));
    expect(new X509Certificate(readFlagFile("--tls-ca", pasted)).raw).toEqual(raw);
    const der = await saved(raw);
    expect(() => readFlagFile("--tls-ca", der)).toThrow("cannot read --tls-ca: it is not PEM");
  },
);

test("the client runs UTF-16 commands, and sends no line that is cut short", async () => {
  const server = await startServer({ password: "sesame" });
  const args = [
    "client",
    "-p",
    server.port,
    "--password-file",
    await saved(utf16("\ufeffsesame\r\n")),
  ];
  expect(await cli.run(args, utf16("\ufeffSET é 1\r\nUPDATE é 100").subarray(0, -1))).toEqual({
    code: 1,
    stdout: "+OK\n",
    stderr: expect.stringContaining("UTF-16LE"),
  });
  expect((await cli.run(args, "SCORE é\rNEXT\r")).stdout).toBe("+1\n+é\n");
});
