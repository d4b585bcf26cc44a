import type { Entries } from "../../async/entries.ts";
import type { LeaseRecord } from "../../async/lease-record.ts";

export type StoreEntries = Entries<string, bigint>;
export type StoreLease = LeaseRecord<string, bigint>;
