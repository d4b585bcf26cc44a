import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CommandParser } from "../../src/net/server/command-parser.ts";
import { DIALECTS } from "../../src/net/wire/dialects.ts";
import { LineSplitter } from "../../src/net/wire/line-splitter.ts";

const LIMIT = 40;

// Streams are built as latin1 text, one character a byte.
const utf8 = (text) => Buffer.from(text).toString("latin1");
const noise = fc.uint8Array({ maxLength: 6 }).map((bytes) => Buffer.from(bytes).toString("latin1"));
const word = fc.oneof(
  fc.constantFrom("a", "007", "+1", "-0", "-", "1.5", "\xff", "\xed\xa0\x80", "x".repeat(31)),
  fc.constantFrom("é", "😀", "a\u00a0b", "\ufeffa", "\ufffd").map(utf8),
  fc
    .tuple(fc.constantFrom(0n, 1n << 32n, 1n << 53n, 1n << 63n, -(1n << 63n)), fc.bigInt(-2n, 2n))
    .map(([edge, step]) => `${edge + step}`),
  noise,
);
const name = fc.mixedCase(
  fc.constantFrom("update", "update", "update", "next", "peek", "score", "info", "stats", "help"),
);
const line = fc
  .tuple(
    fc.oneof({ arbitrary: name, weight: 9 }, { arbitrary: noise, weight: 1 }),
    fc.array(word, { maxLength: 3 }),
    fc.constantFrom(" ", " ", "\t", "  ", "\r"),
    fc.constantFrom("\n", "\r\n", " \n", "\r\r\n", ""),
  )
  .map(([first, words, gap, ending]) => [first, ...words].join(gap) + ending);

/** What a line means, worked out slowly and with none of the parser's code. */
function meaningOf(text, dialect) {
  if (text.length > LIMIT) return "too long";
  const [first = "", ...words] = text.split(/[ \t-\r]+/).filter(Boolean);
  const upper = first.replace(/[a-z]/g, (letter) => letter.toUpperCase());
  const verb = dialect.commands.find((command) => command.name === upper)?.verb;
  if (!verb) return dialect.unknownCommand;
  if (words.length !== ({ update: 2, score: 1 }[verb] ?? 0)) return dialect.wrongArguments;
  if (words.length === 0) return [verb];
  const bytes = Buffer.from(words[0], "latin1");
  let item = bytes.toString();
  if (dialect.lowestItem === undefined) {
    if (!isUtf8(bytes) || /[\p{White_Space}\ufeff]/u.test(item)) return dialect.badItem;
  } else {
    if (!/^\d+$/.test(item) || BigInt(item) < dialect.lowestItem || BigInt(item) >= 1n << 32n) {
      return dialect.badItem;
    }
    item = `${BigInt(item)}`;
  }
  if (words.length === 1) return [verb, item];
  if (!/^[+-]?\d+$/.test(words[1])) return dialect.badAmount;
  const amount = BigInt(words[1]);
  const fits = amount >= dialect.lowestAmount && amount <= dialect.highestAmount;
  return fits ? [verb, item, amount] : dialect.badAmount;
}

function parseInChunks(bytes, sizes, dialect) {
  const lines = new LineSplitter(LIMIT);
  const parser = new CommandParser(dialect);
  const meanings = [];
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length];
    lines.feed(bytes.subarray(at, at + size));
    at += size;
    while (lines.advance()) {
      const result = lines.tooLong ? "too long" : parser.parse(lines.bytes, lines.start, lines.end);
      const fields = { update: 3, score: 2 }[result.verb] ?? 1;
      const { verb, item, amount } = result;
      meanings.push(typeof result === "string" ? result : [verb, item, amount].slice(0, fields));
    }
  }
  return meanings;
}

test.each(Object.values(DIALECTS))(
  "$name reads any stream right, however it is split",
  (dialect) => {
    const sizes = fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1 });
    fc.assert(
      fc.property(fc.array(line, { maxLength: 30, size: "max" }), sizes, (pieces, chunkSizes) => {
        const stream = `${pieces.join("")}\n`;
        const texts = stream.split(/\r?\n/).slice(0, -1);
        expect(parseInChunks(Buffer.from(stream, "latin1"), chunkSizes, dialect)).toEqual(
          texts.map((text) => meaningOf(text, dialect)),
        );
      }),
      { seed: 8002, numRuns: 600 },
    );
  },
);

test("an endless line is reported once and never kept", () => {
  const lines = new LineSplitter(LIMIT);
  let reports = 0;
  for (let chunk = 0; chunk < 1000; chunk++) {
    lines.feed(Buffer.from("x".repeat(7)));
    while (lines.advance()) reports++;
    expect(lines.bytes.length).toBeLessThanOrEqual(LIMIT);
  }
  expect(reports).toBe(1);
});
