// Format 1 is barbershop's: an `item score` line for each entry. Format 2 is written only while
// entries are held. It adds a heading that no reader of format 1 accepts, and a line for each.
import { describe } from "../../errors.ts";
import { MAX_SCORE } from "../../remote/checks.ts";
import { type Dialect, MAX_U32 } from "../wire/dialects.ts";
import { readInteger, readItem, Words } from "../wire/tokens.ts";
import type { MemoryStore } from "./memory-store.ts";
import type { EntryBatch, Hold } from "./store-batches.ts";

const HELD_HEADING = "# wasm-pqueue format 2: item score until [token]";
const ANY_HEADING = "# wasm-pqueue format ";

/** The file's text, a piece for each batch. */
export function* snapshotText(batches: Iterable<EntryBatch>): Generator<string> {
  let hasHeading = false;
  for (const { items, scores, holds } of batches) {
    let lines = holds.length > 0 && !hasHeading ? `${HELD_HEADING}\n` : "";
    hasHeading ||= holds.length > 0;
    for (let index = 0; index < items.length; index++) {
      lines += `${items[index]} ${scores[index]}${holds.length > 0 ? holdText(holds[index]) : ""}\n`;
    }
    yield lines;
  }
}

function holdText({ until, token }: Hold): string {
  return token === undefined ? ` ${until}` : ` ${until} ${token}`;
}

/** Puts a snapshot's lines into a store. A line that it cannot keep is an error. */
export class SnapshotLines {
  private readonly store: MemoryStore;
  private readonly dialect: Dialect;
  private readonly words = new Words(4);
  private isAmongHeld = false;

  constructor(store: MemoryStore, dialect: Dialect) {
    this.store = store;
    this.dialect = dialect;
  }

  load(bytes: Buffer, start: number, end: number): void {
    const { words, dialect, isAmongHeld } = this;
    const count = words.split(bytes, start, end);
    if (count === 0) return;
    if (isAmongHeld ? count !== 3 && count !== 4 : count !== 2) {
      this.loadHeading(bytes.toString("utf8", start, end));
      return;
    }
    const item = readItem(bytes, words.start(0), words.end(0), dialect);
    if (item === undefined) {
      const allowed =
        dialect.lowestItem === undefined
          ? "UTF-8 with no white space"
          : `an integer from ${dialect.lowestItem} to ${MAX_U32} in the ${dialect.name} dialect`;
      throw new Error(`the item must be ${allowed}, got ${describe(words.text(bytes, 0))}`);
    }
    const score = this.integer(bytes, 1, "score", dialect.lowestAmount, MAX_SCORE);
    const hold = isAmongHeld ? this.hold(bytes, count) : undefined;
    if (this.store.restore(item, score, hold)) return;
    const repeated = hold?.token === undefined ? `item ${describe(item)}` : "token";
    throw new Error(`the ${repeated} is also on an earlier line`);
  }

  private loadHeading(line: string): void {
    if (line.trim() === HELD_HEADING && !this.isAmongHeld) {
      this.isAmongHeld = true;
    } else if (line.startsWith(ANY_HEADING)) {
      throw new Error(`this release reads formats 1 and 2, got ${describe(line)}`);
    } else {
      const expected = this.isAmongHeld ? "item score until [token]" : "item score";
      throw new Error(`expected "${expected}", got ${describe(line)}`);
    }
  }

  private hold(bytes: Buffer, count: number): Hold {
    const until = Number(this.integer(bytes, 2, "time", 0n, BigInt(Number.MAX_SAFE_INTEGER)));
    return { until, token: count === 4 ? this.words.text(bytes, 3) : undefined };
  }

  private integer(bytes: Buffer, index: number, name: string, min: bigint, max: bigint): bigint {
    const { words } = this;
    const value = readInteger(bytes, words.start(index), words.end(index));
    if (value !== undefined && value >= min && value <= max) return value;
    const got = describe(words.text(bytes, index));
    throw new Error(`the ${name} must be an integer from ${min} to ${max}, got ${got}`);
  }
}
