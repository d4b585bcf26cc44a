import { constants } from "node:buffer";
import { LineSplitter } from "../wire/line-splitter.ts";

const LF = 10;

/**
 * The lines that a server sends. An item from Redis or from a file can be far longer than any
 * command, and has left its queue by now, so a line may be as long as a string.
 */
export class ReplyLines extends LineSplitter {
  /** Chunks with no line ending. Joining each to those before it would take quadratic time. */
  private pieces: Buffer[] = [];
  private piecesLength = 0;

  constructor() {
    super(constants.MAX_STRING_LENGTH);
  }

  /** Gives whether the chunk was passed on, so that `advance` may find a line. */
  collect(chunk: Buffer): boolean {
    this.pieces.push(chunk);
    this.piecesLength += chunk.length;
    if (!chunk.includes(LF) && this.piecesLength <= constants.MAX_STRING_LENGTH) return false;
    this.feed(this.pieces.length === 1 ? chunk : Buffer.concat(this.pieces));
    this.pieces = [];
    this.piecesLength = 0;
    return true;
  }
}
