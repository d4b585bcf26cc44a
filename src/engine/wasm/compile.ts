/** Compiles an embedded binary. It is in hex because that gzips a third smaller than base 64. */
export function compileHex(hex: string): WebAssembly.Module {
  const digit = (index: number): number => (hex.charCodeAt(index) % 39) - 9;
  const bytes = new Uint8Array(hex.length / 2);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = 16 * digit(2 * index) + digit(2 * index + 1);
  }
  return new WebAssembly.Module(bytes);
}
