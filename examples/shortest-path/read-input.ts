import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { FormatError } from "./lines.ts";

/** A problem that the user can fix, so it is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";
}

const REASONS: Record<string, string> = {
  ENOENT: "no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  Z_BUF_ERROR: "the gzip data is cut short",
  Z_DATA_ERROR: "the gzip data is damaged",
};

/** Reads and parses a file, plain or gzipped. Throws an `InputError` that names the file. */
export function readInput<Data>(path: string, parse: (text: string) => Data): Data {
  const text = readText(path);
  return blameFile(path, () => parse(text));
}

/** Runs `action`, and adds the file's name to any `FormatError`. */
export function blameFile<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof FormatError ? new InputError(`${path}, ${error.message}`) : error;
  }
}

function readText(path: string): string {
  try {
    // Gzip is detected by content, since browsers unpack some downloads and keep the ".gz".
    const bytes = readFileSync(path);
    return decode(bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes);
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot read ${path}: ${REASONS[code] ?? message}`);
  }
}

/** Windows PowerShell redirects output as UTF-16, with a byte-order mark. */
function decode(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  return new TextDecoder().decode(bytes);
}
