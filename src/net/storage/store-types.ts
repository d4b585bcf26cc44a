import type { Entries } from "../../async/entries.ts";
import type { Loan } from "../../async/loan.ts";

export type StoreEntries = Entries<string, bigint>;
export type StoreLoan = Loan<string, bigint>;
