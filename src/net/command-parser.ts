import type { Dialect, Verb } from "./dialects.ts";
import { readInteger, readItem, skipSpace, skipToken } from "./tokens.ts";

/** A checked command. `item` and `amount` mean something only where the verb takes them. */
export interface Command {
  verb: Verb;
  item: string;
  amount: bigint;
}

/** Clearing this bit turns an ASCII letter, and nothing else, into an upper-case letter. */
const LOWER_CASE_BIT = 32;

/** Turns lines into the commands of one dialect. */
export class CommandParser {
  private readonly dialect: Dialect;
  private readonly command: Command = { verb: "help", item: "", amount: 0n };

  constructor(dialect: Dialect) {
    this.dialect = dialect;
  }

  /** Gives the line's command, valid until the next call, or else the reply that refuses it. */
  parse(bytes: Buffer, start: number, end: number): Command | string {
    const { dialect, command } = this;
    const nameStart = skipSpace(bytes, start, end);
    const nameEnd = skipToken(bytes, nameStart, end);
    const verb = this.findVerb(bytes, nameStart, nameEnd);
    if (verb === undefined) return dialect.unknownCommand;

    const itemStart = skipSpace(bytes, nameEnd, end);
    const itemEnd = skipToken(bytes, itemStart, end);
    const amountStart = skipSpace(bytes, itemEnd, end);
    const amountEnd = skipToken(bytes, amountStart, end);
    const takesAmount = verb === "update";
    const takesItem = takesAmount || verb === "score";
    const hasItem = itemStart < end;
    const hasAmount = amountStart < end;
    if (hasItem !== takesItem || hasAmount !== takesAmount) return dialect.wrongArguments;
    if (skipSpace(bytes, amountEnd, end) < end) return dialect.wrongArguments;

    command.verb = verb;
    if (takesItem) {
      const item = readItem(bytes, itemStart, itemEnd, dialect);
      if (item === undefined) return dialect.badItem;
      command.item = item;
    }
    if (takesAmount) {
      const amount = readInteger(bytes, amountStart, amountEnd);
      if (amount === undefined || amount < dialect.lowestAmount || amount > dialect.highestAmount) {
        return dialect.badAmount;
      }
      command.amount = amount;
    }
    return command;
  }

  private findVerb(bytes: Buffer, start: number, end: number): Verb | undefined {
    for (const { name, verb } of this.dialect.commands) {
      if (name.length !== end - start) continue;
      let at = 0;
      while (at < name.length && (bytes[start + at] & ~LOWER_CASE_BIT) === name.charCodeAt(at))
        at++;
      if (at === name.length) return verb;
    }
    return undefined;
  }
}
