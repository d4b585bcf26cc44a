import { MAX_SCORE, MIN_SCORE } from "../../remote/checks.ts";
import type { RemoteQueueStats } from "../../remote/remote-queue.ts";

/** The wire protocols that a server can speak, one at a time. */
export type DialectName = "pqueue" | "barbershop" | "barbershop-classic";

/** What a command does, whatever its dialect calls it. */
export type Verb = "update" | "next" | "peek" | "score" | "stats" | "help" | OwnVerb;

/** Our additions, which only the `pqueue` dialect has, under these names. */
const OWN_VERBS = [
  "set",
  "remove",
  "take",
  "lease",
  "ack",
  "release",
  "extend",
  "auth",
  "claim",
  "fail",
  "counts",
  "list",
  "revive",
  "setnx",
] as const;
type OwnVerb = (typeof OWN_VERBS)[number];

/** All that differs between the protocols. Each reply includes its line ending. */
export interface Dialect {
  readonly name: DialectName;
  /** Command names are in upper case. */
  readonly commands: readonly { name: string; verb: Verb }[];
  /** Items are integers from this to 2³²−1; `undefined` where any token is an item. */
  readonly lowestItem: number | undefined;
  readonly lowestAmount: bigint;
  readonly highestAmount: bigint;
  readonly ok: string;
  readonly unknownCommand: string;
  readonly wrongArguments: string;
  readonly badAmount: string;
  readonly badItem: string;
  /** An item or a score, or the lack of one. */
  value(value: string | bigint | undefined): string;
  stats(stats: RemoteQueueStats): string;
  /** The client sent something that is not a line we accept. */
  badLine(text: string): string;
  /** The server could not do what was asked. */
  trouble(text: string, verb?: Verb): string;
}

/** The highest item and amount of both barbershop dialects. */
export const MAX_U32 = 2 ** 32 - 1;

/** The reply to `HELP`. Clients count on six lines, the first starting with `USAGE`. */
export const HELP = [
  "USAGE (one command a line, in any letter case; HELP shows this text):",
  "  UPDATE <item> <amount>  add to the item's score, or insert it",
  "  NEXT                    remove and show the item with the highest score",
  "  PEEK                    show that item and leave it there",
  "  SCORE <item>            show the item's score",
  "  INFO                    show statistics",
  "",
].join("\r\n");

/** The reply to a `SET` or `SETNX` whose score the queue cannot hold. */
export const BAD_SCORE = "-Invalid value for SET\r\n";

/** The reply of the `pqueue` dialect that stands for no item, score or entry. */
export const NONE = "+-1";

/** The statistics, in the order in which every dialect sends them. */
export const STAT_NAMES = ["uptime", "version", "updates", "items", "pools"] as const;

function statLines(stats: RemoteQueueStats, prefix: string, separator: string): string {
  return STAT_NAMES.map((name) => `${prefix}${name}${separator}${stats[name]}\r\n`).join("");
}

const COMMON_COMMANDS: Dialect["commands"] = [
  { name: "UPDATE", verb: "update" },
  { name: "NEXT", verb: "next" },
  { name: "PEEK", verb: "peek" },
  { name: "SCORE", verb: "score" },
  { name: "INFO", verb: "stats" },
];

const pqueue: Dialect = {
  name: "pqueue",
  commands: [
    ...COMMON_COMMANDS,
    { name: "HELP", verb: "help" },
    ...OWN_VERBS.map((verb) => ({ name: verb.toUpperCase(), verb })),
  ],
  lowestItem: undefined,
  lowestAmount: MIN_SCORE,
  highestAmount: MAX_SCORE,
  ok: "+OK\r\n",
  unknownCommand: "-Invalid command or arguments\r\n",
  wrongArguments: "-Invalid command or arguments\r\n",
  badAmount: "-Invalid value for UPDATE\r\n",
  badItem: "-Invalid item: it must be UTF-8 with no white space\r\n",
  value: (value) => (value === undefined ? `${NONE}\r\n` : `+${value}\r\n`),
  stats: (stats) => `+INFO\r\n${statLines(stats, "+", ":")}`,
  badLine: (text) => `-${text}\r\n`,
  trouble: (text) => `-${text}\r\n`,
};

const barbershop: Dialect = {
  name: "barbershop",
  commands: COMMON_COMMANDS,
  lowestItem: 1,
  lowestAmount: 1n,
  highestAmount: BigInt(MAX_U32),
  ok: "+OK\r\n",
  unknownCommand: "-ERROR\r\n",
  wrongArguments: "-ERROR\r\n",
  badAmount: "-ERROR INVALID SCORE\r\n",
  badItem: "-ERROR INVALID ITEM ID\r\n",
  value: pqueue.value,
  stats: (stats) => statLines(stats, "", ":"),
  badLine: (text) => `-ERROR ${text}\r\n`,
  trouble: (text, verb) => (verb === "update" ? "-ERROR UPDATE FAILED\r\n" : `-ERROR ${text}\r\n`),
};

const classic: Dialect = {
  name: "barbershop-classic",
  commands: [
    { name: "UPDATE", verb: "update" },
    { name: "NEXT", verb: "next" },
    { name: "STATS", verb: "stats" },
  ],
  lowestItem: 0,
  lowestAmount: 0n,
  highestAmount: BigInt(MAX_U32),
  ok: "OK\r\n",
  unknownCommand: "ERROR\r\n",
  wrongArguments: "CLIENT_ERROR wrong number of arguments\r\n",
  badAmount: `CLIENT_ERROR amount must be an integer from 0 to ${MAX_U32} that does not overflow the score\r\n`,
  badItem: `CLIENT_ERROR item must be an integer from 0 to ${MAX_U32}\r\n`,
  value: (value) => (value === undefined ? "-1\r\n" : `${value}\r\n`),
  // This server frees entries at once, so `pools_gc` equals `pools`, and `items_gc` equals `items`.
  stats: (stats) =>
    `${statLines(stats, "STAT ", " ")}STAT pools_gc ${stats.pools}\r\nSTAT items_gc ${stats.items}\r\nEND\r\n`,
  badLine: (text) => `CLIENT_ERROR ${text}\r\n`,
  trouble: (text) => `SERVER_ERROR ${text}\r\n`,
};

/** Every dialect, by its name. */
export const DIALECTS: Readonly<Record<DialectName, Dialect>> = {
  pqueue,
  barbershop,
  "barbershop-classic": classic,
};
