import { crc32 } from "node:zlib";

/**
 * Identifies a snapshot by its size and checksum, since barbershop's format has no field for an id.
 */
export class Fingerprint {
  bytes = 0;
  private checksum = 0;

  /** Adds each chunk to the fingerprint, and passes it on. */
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
