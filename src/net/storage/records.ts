// A record is a line that says how an entry now stands. The journal is made of them, and so is the
// last part of a snapshot. They state results and not commands, so no clock or limit can change
// what they mean.
import type { DeadEntry } from "../../async/lease-record.ts";
import type { LineBuffer } from "./line-buffer.ts";
import type { StoreLease } from "./store-types.ts";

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

export function writeDead(out: LineBuffer, item: string, deadEntry: DeadEntry<bigint>): void {
  out.word("dead").word(item).integer(deadEntry.score).integer(deadEntry.attempts).endLine();
}

export function writeLeased(out: LineBuffer, lease: StoreLease, until: number): void {
  out.word("leased").word(lease.item).integer(lease.score).integer(until).word(lease.token);
  out
    .integer(lease.attempts)
    .word(lease.isLast ? "last" : "more")
    .endLine();
}

export function writeEnded(out: LineBuffer, token: string): void {
  out.word("ended").word(token).endLine();
}
