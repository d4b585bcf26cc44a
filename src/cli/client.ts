import { createInterface } from "node:readline";
import { ClientConnection } from "../net/client/connection.ts";
import { resolveConnectOptions } from "../net/client/options.ts";
import { BYTE_ORDER_MARK, LineSplitter, LONGEST_LINE } from "../net/wire/line-splitter.ts";
import { forLog, printable } from "../net/wire/printable.ts";
import { messageOf } from "../remote/errors.ts";
import { parseClientFlags } from "./flags.ts";
import { log } from "./log.ts";
import { isErrorReply, replyLengthOf, waitMsOf } from "./replies.ts";

const QUIT = /^\s*(quit|exit)\s*$/i;
const BLANK = /^[ \t\r]*$/;
/** Piped commands that may be awaiting replies at once. */
const WINDOW = 1024;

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
    await print(replies.map((lines) => `${lines.map(forStdout).join("\n")}\n`).join(""));
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }
  return exitCode;
}

/** The commands, as many at a time as have arrived, up to the window. */
async function* readCommands(input: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  const lines = new LineSplitter(LONGEST_LINE);
  let lineNumber = 0;
  let commands: string[] = [];
  for await (const chunk of withFinalLineEnding(input)) {
    lines.feed(chunk);
    while (lines.advance()) {
      lineNumber++;
      if (lines.tooLong) {
        yield commands;
        throw new Error(`line ${lineNumber} is too long; it and the rest were not sent`);
      }
      const line = lines.bytes
        .toString("latin1", lines.start, lines.end)
        .replace(BYTE_ORDER_MARK, "");
      if (QUIT.test(line)) return yield commands;
      // Earlier replies are printed before a command that may wait long.
      if (commands.length === WINDOW || waitMsOf(line) > 0) {
        yield commands;
        commands = [];
      }
      if (!BLANK.test(line)) commands.push(line);
    }
    yield commands;
    commands = [];
  }
}

async function* withFinalLineEnding(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield* input;
  yield Buffer.from("\n");
}

/** A program gets an item's exact bytes, and a terminal nothing that could steer it. */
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
