import { createInterface } from "node:readline";
import { ClientConnection } from "../net/client/connection.ts";
import { resolveConnectOptions } from "../net/client/options.ts";
import { forLog, printable } from "../net/wire/printable.ts";
import { messageOf } from "../remote/errors.ts";
import { parseClientFlags } from "./flags.ts";
import { log } from "./log.ts";
import { BLANK, QUIT, readCommands } from "./piped-commands.ts";
import { isErrorReply, replyLengthOf, waitMsOf } from "./replies.ts";

const WRITE_BYTES = 64 * 1024;

type Ask = (line: string) => Promise<string[]>;

/** Runs `wasm-pqueue client`, and gives the exit code. */
export async function runClient(args: string[]): Promise<number> {
  const { options, debug } = parseClientFlags(args);
  const interactive = process.stdin.isTTY;
  // Piped bytes pass through as they are: decoding would turn invalid UTF-8 into a valid item.
  const encoding = interactive ? "utf8" : "latin1";
  const connection = await ClientConnection.open(resolveConnectOptions(options), encoding);
  const ask: Ask = (line) => {
    if (debug) log(`sending ${forLog(Buffer.from(line, encoding).toString())}`);
    return connection.send(line, replyLengthOf(line), waitMsOf(line));
  };
  try {
    return await (interactive ? prompt(ask, connection.ended) : relayPipe(ask));
  } finally {
    process.stdin.destroy();
    await connection.close();
  }
}

async function prompt(ask: Ask, ended: Promise<Error>): Promise<number> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout, prompt: "> " });
  let lost: Error | undefined;
  let open = true;
  terminal.on("close", () => {
    open = false;
  });
  void ended.then((reason) => {
    lost = reason;
    terminal.close();
  });
  console.log(
    "Connected. Try UPDATE <item> <amount>, NEXT, COUNTS, LIST <state>, REVIVE <item>, or quit.",
  );
  terminal.prompt();
  try {
    for await (const line of terminal) {
      if (QUIT.test(line)) break;
      if (!BLANK.test(line)) console.log((await ask(line)).map(printable).join("\n"));
      if (open) terminal.prompt();
    }
  } finally {
    terminal.close();
  }
  if (lost) throw lost;
  return 0;
}

/** Sends every piped command and prints every reply; gives 1 if any reply was an error. */
async function relayPipe(ask: Ask): Promise<number> {
  let exitCode = 0;
  for await (const commands of readCommands(process.stdin)) {
    const results = await Promise.allSettled(commands.map(ask));
    const replies = results.flatMap((result) =>
      result.status === "fulfilled" ? [result.value] : [],
    );
    if (replies.some(([firstLine]) => isErrorReply(firstLine))) exitCode = 1;
    // What did arrive is printed first: it may name items that are no longer in the queue.
    await printReplies(replies);
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }
  return exitCode;
}

/** One write for many replies, but not for all: together they may be longer than a string can be. */
async function printReplies(replies: string[][]): Promise<void> {
  let text = "";
  for (const lines of replies) {
    for (const line of lines) {
      text += `${forStdout(line)}\n`;
      if (text.length < WRITE_BYTES) continue;
      await print(text);
      text = "";
    }
  }
  await print(text);
}

/** A pipe gets an item's exact bytes. For a terminal, control characters are escaped. */
function forStdout(bytes: string): string {
  if (!process.stdout.isTTY) return bytes;
  return Buffer.from(printable(Buffer.from(bytes, "latin1").toString())).toString("latin1");
}

/** Waits for the write, so that no more items are popped once nobody reads them. */
function print(bytes: string): Promise<void> {
  return new Promise((resolve, reject) => {
    if (bytes === "") return resolve();
    process.stdout.write(bytes, "latin1", (cause) => {
      if (cause) reject(new Error(`cannot write the replies: ${messageOf(cause)}`, { cause }));
      else resolve();
    });
  });
}
