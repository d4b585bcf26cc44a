// A record is a line that says how an entry now stands. The journal is made of them, and so is the
// last part of a snapshot. They state results and not commands, so no clock or limit can change
// what they mean.
import { Loan, type Remains } from "../../async/entries.ts";
import { describe } from "../../errors.ts";
import type { Fields } from "./fields.ts";
import type { LineBuffer } from "./line-buffer.ts";
import type { StoreLoader, StoreLoan } from "./store-loader.ts";

/** What follows each first word. */
const SHAPES = new Map([
  ["+", "item score"],
  ["-", "item"],
  ["delayed", "item score until"],
  ["rescored", "item score"],
  ["attempts", "item attempts"],
  ["dead", "item score attempts"],
  ["leased", "item score until token attempts last|more"],
  ["ended", "token"],
]);

/** A change names its item twice at most, and a character takes three bytes at most. */
export function mostBytesOfChange(item: string): number {
  return 256 + 6 * item.length;
}

export function writeReady(out: LineBuffer, item: string, score: bigint): void {
  out.word("+").word(item).integer(score).endLine();
}

export function writeGone(out: LineBuffer, item: string): void {
  out.word("-").word(item).endLine();
}

/** With no time, the delay stays as it was. */
export function writeDelayed(out: LineBuffer, item: string, score: bigint, until?: number): void {
  if (until === undefined) out.word("rescored").word(item).integer(score).endLine();
  else out.word("delayed").word(item).integer(score).integer(until).endLine();
}

export function writeAttempts(out: LineBuffer, item: string, attempts: number): void {
  out.word("attempts").word(item).integer(attempts).endLine();
}

export function writeDead(out: LineBuffer, item: string, remains: Remains<bigint>): void {
  out.word("dead").word(item).integer(remains.score).integer(remains.attempts).endLine();
}

export function writeLeased(out: LineBuffer, loan: StoreLoan, until: number): void {
  out.word("leased").word(loan.item).integer(loan.score).integer(until).word(loan.token);
  out
    .integer(loan.attempts)
    .word(loan.isLast ? "last" : "more")
    .endLine();
}

export function writeEnded(out: LineBuffer, token: string): void {
  out.word("ended").word(token).endLine();
}

/** Carries out the record that `fields` is on, which has so many words. */
export function applyRecord(fields: Fields, count: number, store: StoreLoader): void {
  const kind = fields.text(0);
  if (kind === "+" && count === 3) store.putReady(fields.item(1), fields.score(2));
  else if (kind === "-" && count === 2) store.remove(fields.item(1));
  else if (kind === "ended" && count === 2) store.endLoan(fields.text(1));
  else if (kind === "leased" && count === 7) store.putLoan(readLoan(fields), fields.time(3));
  else if (kind === "rescored" && count === 3) store.rescore(fields.item(1), fields.score(2));
  else if (kind === "attempts" && count === 3)
    store.setAttempts(fields.item(1), fields.attempts(2));
  else if (kind === "delayed" && count === 4) {
    store.putDelayed(fields.item(1), fields.score(2), fields.time(3));
  } else if (kind === "dead" && count === 4) {
    store.putDead(fields.item(1), { score: fields.score(2), attempts: fields.attempts(3) });
  } else if (SHAPES.has(kind)) throw new Error(`expected "${kind} ${SHAPES.get(kind)}"`);
  else throw new Error(`expected one of ${[...SHAPES.keys()].join(" ")}, got ${describe(kind)}`);
}

function readLoan(fields: Fields): StoreLoan {
  const fate = fields.text(6);
  if (fate !== "last" && fate !== "more") {
    throw new Error(`a lease ends in "last" or "more", got ${describe(fate)}`);
  }
  const loan = new Loan(fields.item(1), fields.score(2), fields.attempts(5), fate === "last");
  loan.token = fields.text(4);
  return loan;
}
