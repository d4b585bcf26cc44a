import type { Entries, Loan } from "../../async/entries.ts";

export type StoreEntries = Entries<string, bigint>;
export type StoreLoan = Loan<string, bigint>;
