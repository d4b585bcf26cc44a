import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { VERSION } from "../../src/api/version.ts";
import { crlf, exchange, openSocket, startClient, startServer } from "./support.ts";

const INVALID = "-Invalid command or arguments";
const BAD_VALUE = "-Invalid value for UPDATE";
const CLASSIC_AMOUNT =
  "CLIENT_ERROR amount must be an integer from 0 to 4294967295 that does not overflow the score";
const CLASSIC_ITEM = "CLIENT_ERROR item must be an integer from 0 to 4294967295";

// Each row is a command, then the lines of its reply.
const TRANSCRIPTS = {
  pqueue: [
    ["NEXT", "+-1"],
    ["PEEK", "+-1"],
    ["SCORE a", "+-1"],
    ["UPDATE a 10", "+OK"],
    ["update A 10", "+OK"],
    [" UpDaTe\tb   +10 ", "+OK"],
    ["UPDATE a 0", "+OK"],
    ["UPDATE café☕ -3", "+OK"],
    ["SCORE café☕", "+-3"],
    ["INFO", "+INFO", "+uptime:N", `+version:${VERSION}`, "+updates:5", "+items:4", "+pools:2"],
    ["PEEK", "+A"],
    ["NEXT", "+A"],
    ["NEXT", "+b"],
    ["NEXT", "+a"],
    ["SCORE a", "+-1"],
    ["UPDATE top 9223372036854775807", "+OK"],
    ["UPDATE top 1", BAD_VALUE],
    ["SCORE top", "+9223372036854775807"],
    ["UPDATE low -9223372036854775808", "+OK"],
    ["UPDATE low -1", BAD_VALUE],
    ["UPDATE odd 9007199254740993", "+OK"],
    ["SCORE odd", "+9007199254740993"],
    ...["9223372036854775808", "1.5", "1e3", "0x10", "-", "+", "--1", "ten", "9".repeat(400)].map(
      (amount) => [`UPDATE x ${amount}`, BAD_VALUE],
    ),
    ...["", "STATS", "NEXTT", "NEXT a", "UPDATE a", "UPDATE a 1 2", "SCORE", "SCORE a b"].map(
      (command) => [command, INVALID],
    ),
    ["info", "+INFO", "+uptime:N", `+version:${VERSION}`, "+updates:8", "+items:4", "+pools:4"],
  ],
  barbershop: [
    ["NEXT", "+-1"],
    ["PEEK", "+-1"],
    ["SCORE 7", "+-1"],
    ["UPDATE 007 2", "+OK"],
    ["UPDATE 4294967295 5", "+OK"],
    ["update 7 3", "+OK"],
    ["SCORE 07", "+5"],
    ["INFO", "uptime:N", `version:${VERSION}`, "updates:3", "items:2", "pools:1"],
    ["PEEK", "+4294967295"],
    ["NEXT", "+4294967295"],
    ["UPDATE 7 4294967295", "+OK"],
    ["SCORE 7", "+4294967300"],
    ["NEXT", "+7"],
    ...["0", "-1", "4294967296", "a", "1.0"].flatMap((bad) => [
      [`UPDATE 1 ${bad}`, "-ERROR INVALID SCORE"],
      [`UPDATE ${bad} 1`, "-ERROR INVALID ITEM ID"],
      [`SCORE ${bad}`, "-ERROR INVALID ITEM ID"],
    ]),
    ...["HELP", "stats", "", "UPDATE 1", "NEXT 1"].map((command) => [command, "-ERROR"]),
    ["NEXT", "+-1"],
  ],
  "barbershop-classic": [
    ["next", "-1"],
    ["update 0 0", "OK"],
    ["UPDATE 5 2", "OK"],
    ["update 6 2", "OK"],
    [
      "stats",
      ...["uptime N", `version ${VERSION}`, "updates 3", "items 3", "pools 2"].map(
        (s) => `STAT ${s}`,
      ),
      "STAT pools_gc 2",
      "STAT items_gc 3",
      "END",
    ],
    ["next", "5"],
    ["next", "6"],
    ["next", "0"],
    ...["peek", "score 1", "info", "help"].map((command) => [command, "ERROR"]),
    ["update 1", "CLIENT_ERROR wrong number of arguments"],
    ["update 1 -1", CLASSIC_AMOUNT],
    ["update 1 4294967296", CLASSIC_AMOUNT],
    ["update x 1", CLASSIC_ITEM],
    ["next", "-1"],
  ],
};

const withoutUptime = (text) => text.replace(/(uptime[: ])\d+/g, "$1N");

describe.each(Object.entries(TRANSCRIPTS))("the %s dialect", (dialect, rows) => {
  const commands = rows.map(([command]) => command);
  const replies = crlf(rows.flatMap(([, ...lines]) => lines));

  test("answers each command in one piece, with no greeting", async () => {
    const { socket } = await openSocket(await startServer({ dialect }));
    for (const [command, ...lines] of rows) {
      socket.write(`${command}\r\n`);
      const [reply] = await once(socket, "data");
      expect(withoutUptime(reply), command).toBe(crlf(lines));
    }
  });

  test.each(["\r\n", "\n"])("answers a half-closed pipeline ending in %j", async (ending) => {
    const text = await exchange(await startServer({ dialect }), commands.join(ending) + ending);
    expect(withoutUptime(text)).toBe(replies);
  });

  test("answers commands that arrive a byte at a time", async () => {
    const { socket, closed } = await openSocket(await startServer({ dialect }));
    for (const byte of Buffer.from(crlf(commands))) {
      socket.write(Uint8Array.of(byte));
      await new Promise(setImmediate);
    }
    socket.end();
    expect(withoutUptime(await closed)).toBe(replies);
  });

  test("answers the same in front of a remote queue", async () => {
    const queue = await startClient(await startServer());
    const text = await exchange(await startServer({ dialect, queue }), crlf(commands));
    expect(withoutUptime(text)).toBe(replies);
  });
});

test("HELP is six lines, the first starting with USAGE", async () => {
  expect(await exchange(await startServer(), "help\n")).toMatch(/^USAGE.*\r\n(.+\r\n){5}$/);
});

test("the item -1 is stored, though it reads like none", async () => {
  const text = await exchange(await startServer(), "UPDATE -1 5\nSCORE -1\nNEXT\nSCORE -1\n");
  expect(text).toBe(crlf(["+OK", "+5", "+-1", "+-1"]));
});

test("a remote queue's refusal of the item -1 is not blamed on the amount", async () => {
  const queue = await startClient(await startServer());
  expect(await exchange(await startServer({ queue }), "UPDATE -1 5\n")).toMatch(/^-item must not/);
});
