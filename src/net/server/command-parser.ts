import { MAX_MS } from "../../remote/checks.ts";
import { DEFAULT_LIST_LIMIT, type EntryState, STATES } from "../../waiting/states.ts";
import { BAD_SCORE, type Dialect, type Verb } from "../wire/dialects.ts";
import { readDigits, readInteger, readItem, Words } from "../wire/tokens.ts";

/** A checked command. A field means something only where the verb takes it. */
export interface Command {
  verb: Verb;
  item: string;
  amount: bigint;
  /** A lease's token, or a password. */
  secret: string;
  delayMs: number;
  leaseMs: number;
  waitMs: number;
  /** `Infinity` unless the command has one. */
  maxAttempts: number;
  state: EntryState;
  limit: number;
}

type Parameter = Exclude<keyof Command, "verb">;

/** These come last, and may be left out. */
const OPTIONAL: readonly Parameter[] = ["delayMs", "maxAttempts", "limit"];

const RANGES = {
  delayMs: [0, MAX_MS],
  leaseMs: [1, MAX_MS],
  waitMs: [0, MAX_MS],
  maxAttempts: [1, Number.MAX_SAFE_INTEGER],
  limit: [0, Number.MAX_SAFE_INTEGER],
};

const PARAMETERS: Readonly<Record<Verb, readonly Parameter[]>> = {
  update: ["item", "amount"],
  next: [],
  peek: [],
  score: ["item"],
  stats: [],
  help: [],
  set: ["item", "amount", "delayMs"],
  remove: ["item"],
  take: ["waitMs"],
  lease: ["leaseMs", "waitMs"],
  ack: ["secret"],
  release: ["secret", "delayMs"],
  extend: ["secret", "leaseMs"],
  auth: ["secret"],
  claim: ["leaseMs", "waitMs", "maxAttempts"],
  fail: ["secret"],
  counts: [],
  list: ["state", "limit"],
  revive: ["item"],
  setnx: ["item", "amount", "delayMs"],
};

/** Clearing this bit turns an ASCII letter, and nothing else, into an upper-case letter. */
const LOWER_CASE_BIT = 32;

/** Turns lines into the commands of one dialect. */
export class CommandParser {
  private readonly dialect: Dialect;
  private readonly commands: { name: string; verb: Verb; parameters: readonly Parameter[] }[];
  private readonly words = new Words(4);
  private readonly command: Command = {
    verb: "help",
    item: "",
    amount: 0n,
    secret: "",
    delayMs: 0,
    leaseMs: 0,
    waitMs: 0,
    maxAttempts: Infinity,
    state: "ready",
    limit: 0,
  };

  constructor(dialect: Dialect) {
    this.dialect = dialect;
    this.commands = dialect.commands.map(({ name, verb }) => ({
      name,
      verb,
      parameters: PARAMETERS[verb],
    }));
  }

  /** Gives the line's command, valid until the next call, or else the reply that refuses it. */
  parse(bytes: Buffer, start: number, end: number): Command | string {
    const { dialect, command, words } = this;
    const given = words.split(bytes, start, end) - 1;
    const found = given < 0 ? undefined : this.find(bytes, words.start(0), words.end(0));
    if (found === undefined) return dialect.unknownCommand;
    const { verb, parameters } = found;
    if (given !== parameters.length && !OPTIONAL.includes(parameters[given])) {
      return dialect.wrongArguments;
    }
    command.verb = verb;
    command.delayMs = command.waitMs = 0;
    command.maxAttempts = Infinity;
    command.limit = DEFAULT_LIST_LIMIT;
    for (let index = 0; index < given; index++) {
      const refusal = this.read(parameters[index], bytes, index + 1);
      if (refusal !== undefined) return refusal;
    }
    return command;
  }

  /** Gives the reply that refuses the word, if it is bad. */
  private read(parameter: Parameter, bytes: Buffer, index: number): string | undefined {
    const { dialect, command, words } = this;
    const start = words.start(index);
    const end = words.end(index);
    if (parameter === "item") {
      const item = readItem(bytes, start, end, dialect);
      if (item === undefined) return dialect.badItem;
      command.item = item;
    } else if (parameter === "amount") {
      const amount = readInteger(bytes, start, end);
      if (amount === undefined || amount < dialect.lowestAmount || amount > dialect.highestAmount) {
        return command.verb === "update" ? dialect.badAmount : BAD_SCORE;
      }
      command.amount = amount;
    } else if (parameter === "secret") {
      command.secret = words.text(bytes, index);
    } else if (parameter === "state") {
      const state = words.text(bytes, index).toLowerCase() as EntryState;
      if (!STATES.includes(state)) {
        return dialect.badLine("Invalid state: it must be ready, delayed, leased or dead");
      }
      command.state = state;
    } else {
      const [least, most] = RANGES[parameter];
      const value = readDigits(bytes, start, end);
      if (!(value >= least && value <= most)) {
        return dialect.badLine(
          `Invalid ${parameter}: it must be an integer from ${least} to ${most}`,
        );
      }
      command[parameter] = value;
    }
    return undefined;
  }

  private find(bytes: Buffer, start: number, end: number): (typeof this.commands)[0] | undefined {
    for (const command of this.commands) {
      const { name } = command;
      if (name.length !== end - start) continue;
      let at = 0;
      while (at < name.length && (bytes[start + at] & ~LOWER_CASE_BIT) === name.charCodeAt(at))
        at++;
      if (at === name.length) return command;
    }
    return undefined;
  }
}
