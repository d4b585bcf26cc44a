import { inUtf8, nulAdvice } from "../net/wire/encodings.ts";
import { LineSplitter, LONGEST_LINE } from "../net/wire/line-splitter.ts";
import { waitMsOf } from "./replies.ts";

export const QUIT = /^\s*(quit|exit)\s*$/i;
export const BLANK = /^[ \t\r]*$/;
/**
 * UTF-8's byte-order mark, in a line read as latin1. Concatenated files may each begin with one.
 */
const BYTE_ORDER_MARK = /^(\xef\xbb\xbf)+/;
/** A NUL later in a line is allowed, because an item may contain one. */
const NUL_IN_COMMAND_NAME = /^\s*[^\s\0]*\0/;
/** Piped commands that may be awaiting replies at once. */
const WINDOW = 1024;

/** Gives the commands as latin1 strings, in groups of as many as have arrived, up to `WINDOW`. */
export async function* readCommands(input: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  const lines = new LineSplitter(LONGEST_LINE);
  let lineNumber = 0;
  let commands: string[] = [];
  for await (const chunk of endedByLineFeeds(inUtf8(input))) {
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
      if (NUL_IN_COMMAND_NAME.test(line)) {
        yield commands;
        throw new Error(
          `line ${lineNumber} is no command; it and the rest were not sent${nulAdvice(line)}`,
        );
      }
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

/** Makes every line end in LF, whether it ended in CRLF, in CR or with the input. */
async function* endedByLineFeeds(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let isAfterCr = false;
  for await (const chunk of input) {
    const text = chunk.toString("latin1");
    const rest = isAfterCr && text.startsWith("\n") ? text.slice(1) : text;
    if (text !== "") isAfterCr = text.endsWith("\r");
    yield Buffer.from(rest.replace(/\r\n?/g, "\n"), "latin1");
  }
  yield Buffer.from("\n");
}
