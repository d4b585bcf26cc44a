// Secrets come from files and the environment, since any user can read a command line.
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { nulAdvice, wholeInUtf8 } from "../net/wire/encodings.ts";
import { checkSecret } from "../remote/checks.ts";
import { messageOf } from "../remote/errors.ts";

export const PASSWORD_VARIABLE = "WASM_PQUEUE_PASSWORD";

/** Gives a file of keys or certificates as OpenSSL wants it. Its comments may be in any encoding. */
export function readFlagFile(flag: string, path: string): string {
  return readAs(flag, path, (bytes) => {
    const lines = bytes
      .toString()
      .split(/\r\n?|\n/)
      .map((line) => line.trim());
    if (!lines.some((line) => line.startsWith("-----BEGIN "))) {
      throw new Error('it is not PEM: no line starts with "-----BEGIN"');
    }
    return lines.join("\n");
  });
}

/** An empty password is an error, since it more likely failed to load than was meant as "none". */
export function readPassword(path: string | undefined): string | undefined {
  if (path !== undefined) {
    return checkSecret(
      "the password in --password-file",
      readAs("--password-file", path, passwordIn),
    );
  }
  const password = process.env[PASSWORD_VARIABLE];
  return password === undefined ? undefined : checkSecret(PASSWORD_VARIABLE, password);
}

function passwordIn(bytes: Buffer): string {
  const password = bytes.toString().trim();
  // Control characters are what other alphabets look like in UTF-16 with no byte-order mark.
  if (isUtf8(bytes) && !/(?!\s)\p{Cc}/u.test(password)) return password;
  throw new Error("it is not plain text in UTF-8, nor in UTF-16 with a byte-order mark");
}

function readAs(flag: string, path: string, read: (bytes: Buffer) => string): string {
  let bytes: Buffer | undefined;
  try {
    bytes = wholeInUtf8(readFileSync(path));
    return read(bytes);
  } catch (cause) {
    throw new Error(`cannot read ${flag}: ${messageOf(cause)}${nulAdvice(bytes)}`, { cause });
  }
}
