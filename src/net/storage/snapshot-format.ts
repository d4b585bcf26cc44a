// A snapshot has up to three parts, each written only if it has entries, so that the file is of the
// oldest format that can hold them. Format 1 is barbershop's: an `item score` line for each ready
// entry. Format 2 adds the delays and leases, and format 3 adds records for attempts and dead
// entries. Each later part begins with a heading that no older reader accepts.

import { describe } from "../../api/errors.ts";
import { LeaseRecord } from "../../async/lease-record.ts";
import type { Dialect } from "../wire/dialects.ts";
import { Fields } from "./fields.ts";
import { LineBuffer } from "./line-buffer.ts";
import { applyRecord } from "./record-reader.ts";
import { writeAttempts, writeDead, writeLeased } from "./records.ts";
import type { EntryBatch } from "./store-batches.ts";
import type { StoreLoader } from "./store-loader.ts";

const ANY_HEADING = "# wasm-pqueue format ";
/** By format. */
const LINE_SHAPES = ["", "item score", "item score until [token]", "records"];
const FORMAT_OF_PART = { ready: 1, delayed: 2, firstLeases: 2, leased: 3, attempts: 3, dead: 3 };
const HASH = 35;

function headingOf(format: number): string {
  return `${ANY_HEADING}${format}: ${LINE_SHAPES[format]}`;
}

/** Turns one snapshot's batches into its bytes. */
export class SnapshotText {
  readonly out = new LineBuffer();
  private format = 1;

  add(batch: EntryBatch): void {
    const { out } = this;
    if (batch.items.length > 0 && FORMAT_OF_PART[batch.part] > this.format) {
      this.format = FORMAT_OF_PART[batch.part];
      out.word(headingOf(this.format)).endLine();
    }
    for (let at = 0; at < batch.items.length; at++) {
      const item = batch.items[at];
      if (batch.part === "ready") out.word(item).integer(batch.values[at]).endLine();
      else if (batch.part === "attempts") writeAttempts(out, item, batch.values[at]);
      else if (batch.part === "dead") writeDead(out, item, batch.values[at]);
      else if (batch.part === "delayed") {
        out.word(item).integer(batch.values[at].score).integer(batch.values[at].until).endLine();
      } else {
        const { lease, until } = batch.values[at];
        if (batch.part === "leased") writeLeased(out, lease, until);
        else out.word(item).integer(lease.score).integer(until).word(lease.token).endLine();
      }
    }
  }
}

/** Puts a snapshot's lines into a store. A line that it cannot keep is an error. */
export class SnapshotLines {
  private readonly store: StoreLoader;
  private readonly fields: Fields;
  private format = 1;

  constructor(store: StoreLoader, dialect: Dialect) {
    this.store = store;
    this.fields = new Fields(dialect);
  }

  load(bytes: Buffer, start: number, end: number): void {
    const { fields, store, format } = this;
    const count = fields.split(bytes, start, end);
    if (count === 0) return;
    if (format === 3 && bytes[start] !== HASH) applyRecord(fields, count, store);
    else if (format === 1 && count === 2) this.loadReady();
    else if (format === 2 && count === 3) this.loadDelayed();
    else if (format === 2 && count === 4) this.loadFirstLease();
    else this.loadHeading(bytes.toString("utf8", start, end));
    store.checkLimits();
  }

  private loadReady(): void {
    const item = this.fields.item(0);
    if (!this.store.putReady(item, this.fields.score(1))) throw repeated(`item ${describe(item)}`);
  }

  private loadDelayed(): void {
    const { fields, store } = this;
    const item = fields.item(0);
    const isNew = store.putDelayed(item, fields.score(1), fields.time(2));
    if (!isNew) throw repeated(`item ${describe(item)}`);
  }

  private loadFirstLease(): void {
    const { fields, store } = this;
    const lease = new LeaseRecord(fields.item(0), fields.score(1), 1, false);
    lease.token = fields.text(3);
    lease.isCountGuessed = true;
    if (!store.putLease(lease, fields.time(2))) throw repeated("token");
  }

  private loadHeading(line: string): void {
    const format = [2, 3].find((later) => later > this.format && line.trim() === headingOf(later));
    if (format !== undefined) {
      this.format = format;
    } else if (line.startsWith(ANY_HEADING)) {
      const known = `formats 1 and 2, and 3 under the heading "${headingOf(3)}"`;
      throw new Error(`this release reads ${known}, got ${describe(line)}`);
    } else {
      throw new Error(`expected "${LINE_SHAPES[this.format]}", got ${describe(line)}`);
    }
  }
}

function repeated(what: string): Error {
  return new Error(`the ${what} is also on an earlier line`);
}
