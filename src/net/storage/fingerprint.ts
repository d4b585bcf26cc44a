import { crc32 } from "node:zlib";

/** Names a snapshot by its contents, since barbershop's format has no place for a name. */
export class Fingerprint {
  bytes = 0;
  private checksum = 0;

  /** Takes in the chunks as it passes them on. */
  async *of(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      if (chunk.length === 0) continue;
      this.bytes += chunk.length;
      this.checksum = crc32(chunk, this.checksum);
      yield chunk;
    }
  }

  toString(): string {
    return `${this.bytes}-${this.checksum.toString(16)}`;
  }
}
