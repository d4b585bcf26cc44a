// A binary is embedded as ASCII, one character a byte, after a prefix if the byte is 89 or more.
// Unlike base 64 that keeps bytes apart, so it gzips a third smaller.

const FIRST_DIGIT = 35;
const BASE = 89;

export function encodeBinary(bytes: Uint8Array): string {
  const digit = (value: number): string => String.fromCharCode(FIRST_DIGIT + value);
  const prefix = (byte: number): string =>
    byte < BASE ? "" : digit(BASE - 1 + Math.floor(byte / BASE));
  return Array.from(bytes, (byte) => prefix(byte) + digit(byte % BASE)).join("");
}

export function compileBinary(text: string): WebAssembly.Module {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - FIRST_DIGIT;
    if (digit < BASE) bytes[length++] += digit;
    else bytes[length] = (digit - BASE + 1) * BASE;
  }
  return new WebAssembly.Module(bytes.subarray(0, length));
}
