import { describe } from "../../api/errors.ts";
import { LeaseRecord } from "../../async/lease-record.ts";
import type { Fields } from "./fields.ts";
import type { StoreLoader } from "./store-loader.ts";
import type { StoreLease } from "./store-types.ts";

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

/** Carries out the record that `fields` is on, which has so many words. */
export function applyRecord(fields: Fields, count: number, store: StoreLoader): void {
  const kind = fields.text(0);
  if (kind === "+" && count === 3) store.putReady(fields.item(1), fields.score(2));
  else if (kind === "-" && count === 2) store.remove(fields.item(1));
  else if (kind === "ended" && count === 2) store.endLease(fields.text(1));
  else if (kind === "leased" && count === 7) store.putLease(readLease(fields), fields.time(3));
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

function readLease(fields: Fields): StoreLease {
  const fate = fields.text(6);
  if (fate !== "last" && fate !== "more") {
    throw new Error(`a lease ends in "last" or "more", got ${describe(fate)}`);
  }
  const lease = new LeaseRecord(
    fields.item(1),
    fields.score(2),
    fields.attempts(5),
    fate === "last",
  );
  lease.token = fields.text(4);
  return lease;
}
