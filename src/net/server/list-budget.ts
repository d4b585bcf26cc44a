import type { Socket } from "node:net";
import { getHeapStatistics } from "node:v8";

/** Any client may have this much waiting, as it may with a batch of other replies. */
const SHORT_CHARACTERS = 64 * 1024;

/** Limits the memory of all the replies to `LIST` that a server's clients have yet to read. */
export class ListBudget {
  /** The longest list fits, even at three bytes a character. */
  private freeBytes = getHeapStatistics().heap_size_limit / 8;
  private readonly reserved = new Map<Socket, number>();
  private lastFetch: Promise<unknown> = Promise.resolve();

  /** Gives whether the reply may be sent. If so, it counts until `release`. */
  reserve(socket: Socket, reply: string): boolean {
    if (reply.length <= SHORT_CHARACTERS || socket.destroyed) return true;
    const bytes = Buffer.byteLength(reply);
    if (bytes > this.freeBytes) return false;
    this.freeBytes -= bytes;
    this.reserved.set(socket, bytes + (this.reserved.get(socket) ?? 0));
    return true;
  }

  release(socket: Socket): void {
    if (this.reserved.size === 0) return;
    this.freeBytes += this.reserved.get(socket) ?? 0;
    this.reserved.delete(socket);
  }

  /** A remote queue's lists are fetched one at a time, since their size is unknown until they come. */
  fetchSerially(fetch: () => Promise<string>): Promise<string> {
    const reply = this.lastFetch.then(fetch);
    // Drop the value, or this promise would keep the reply in memory.
    this.lastFetch = reply.then(() => {});
    return reply;
  }
}
