import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, relative, sep } from "node:path";

/** Contents by relative path, with forward slashes on every system. */
export type Files = Map<string, string | Uint8Array>;

export function listFiles(folder: string): string[] {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, "/"))
    .sort();
}

/** Replaces the file by a rename, so that a running program never sees half of it. Skips an unchanged one. */
export function replaceFile(path: string, contents: string | Uint8Array): void {
  const bytes = Buffer.from(contents);
  if (fs.existsSync(path) && fs.readFileSync(path).equals(bytes)) return;
  const draft = join("build", randomUUID());
  const isProgram = bytes.toString("latin1", 0, 2) === "#!";
  fs.writeFileSync(draft, bytes, { mode: isProgram ? 0o755 : 0o644 });
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.renameSync(draft, path);
}

/** Leaves `folder` holding exactly `files`, without ever emptying it. */
export function replaceFolder(folder: string, files: Files): void {
  for (const [path, contents] of files) replaceFile(join(folder, path), contents);
  const wanted = [...files.keys()].map((path) => join(path) + sep);
  for (const path of fs.readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (wanted.some((file) => file.startsWith(path + sep))) continue;
    fs.rmSync(join(folder, path), { recursive: true, force: true });
  }
}

/** Calls `use` with a new, empty folder under build/, and removes the folder afterwards. */
export async function withScratch<Result>(
  use: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = fs.mkdtempSync(join("build", "scratch-"));
  try {
    return await use(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
