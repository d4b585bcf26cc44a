import { describe, expect, test } from "vitest";
import { parseMap } from "../../examples/shortest-path/grid-map.ts";
import { FormatError } from "../../examples/shortest-path/lines.ts";
import { parseRoadGraph } from "../../examples/shortest-path/road-graph.ts";
import {
  checkRowFitsMap,
  matchesLength,
  parseScenarios,
} from "../../examples/shortest-path/scenarios.ts";

const MAP = "type octile\nheight 2\nwidth 4\nmap\n.GS@\nOTW.\n";
const SCENARIOS = "version 1\n0\ta.map\t4\t2\t1\t0\t3\t1\t2.41421356\n";
const ROADS = "c roads\np sp 3 4\na 2 3 7\nc between\na 1 2 5\na 1 2 5\na 2 1 0\n";

const parseRows = (text) => parseScenarios(text).map(({ line, ...row }) => row);

test("a map gives its free cells row by row", () => {
  expect(parseMap(MAP)).toEqual({
    width: 4,
    height: 2,
    free: Uint8Array.of(1, 1, 1, 0, 0, 0, 0, 1),
  });
});

test("a scenario's x is the column", () => {
  expect(parseScenarios(SCENARIOS)).toMatchObject([
    { line: 2, mapName: "a.map", width: 4, height: 2, start: 1, goal: 7, length: 2.41421356 },
  ]);
});

test("arcs are grouped by source, and repeats are kept", () => {
  expect(parseRoadGraph(ROADS)).toEqual({
    nodeCount: 3,
    firstArc: Uint32Array.of(0, 2, 4, 4),
    targets: Uint32Array.of(1, 1, 2, 0),
    weights: Uint32Array.of(5, 5, 7, 0),
  });
});

test("older scenarios have spaces, folders and two decimals", () => {
  const [row] = parseScenarios("version 1.0\n0 my maps/a.map 4 2 0 0 1 1 1.41");
  expect(row.mapName).toBe("my maps/a.map");
  expect(matchesLength(row, Math.SQRT2)).toBe(true);
  expect(matchesLength(row, 1.43)).toBe(false);
});

test.each([
  ["1.41421356", 1.4143],
  ["2", 2.4],
  ["2", Infinity],
])("the length %s does not match %d", (published, found) => {
  const [row] = parseScenarios(`version 1\n0 a.map 4 2 0 0 1 1 ${published}`);
  expect(matchesLength(row, found)).toBe(false);
});

describe.each([
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["a byte-order mark", (text) => `\uFEFF${text}`],
  ["blank lines", (text) => `\n${text.replaceAll("\n", "\n \t\n\n")}`],
  ["trailing spaces", (text) => text.replaceAll("\n", " \t\n")],
  ["no final newline", (text) => text.trimEnd()],
])("%s", (_, rewrite) => {
  test.each([
    ["map", parseMap, MAP],
    ["scenarios", parseRows, SCENARIOS],
    ["roads", parseRoadGraph, ROADS],
  ])("leaves the %s unchanged", (_, parse, text) => {
    expect(parse(rewrite(text))).toEqual(parse(text));
  });
});

describe("a broken file is blamed on its line", () => {
  const rejects = (parse) => (text, message) => {
    expect(() => parse(text)).toThrow(FormatError);
    expect(() => parse(text)).toThrow(message);
  };

  test.each([
    ["", 'line 1: expected "type octile", but the file ends'],
    [MAP.replace("octile", "hex"), 'line 1: expected "type octile", found "type hex"'],
    [MAP.replace("height 2", "height 0"), "line 2: the height must be an integer from 1 to"],
    [MAP.replace("width 4", "width 4.0"), "line 3: the width must be an integer"],
    [MAP.replace("map\n", ""), 'line 4: expected "map"'],
    [MAP.replace(".GS@", ".GS"), "line 5: the row has 3 cells, but the width is 4"],
    [MAP.replace("OTW.", "\r\n\r\nO?W."), 'line 8: column 2 holds "?"'],
    [MAP.replace("height 2", "height 30000"), "line 6: the map ends after 2 of its 30000 rows"],
    [`${MAP}....`, "line 7: more rows than the height of 2"],
    ["x".repeat(1000), /found "x{60}…"$/],
  ])("map %#", rejects(parseMap));

  test.each([
    ["version 2\n", 'line 1: expected "version 1"'],
    ["version 1\n", "line 1: the file has no scenarios"],
    [`${SCENARIOS}0 a.map 4 2 0 0 1 1`, "line 3: expected 9 fields"],
    [`${SCENARIOS}0 a.map 4 2 0 0 1 1 1 1`, "line 3: expected 9 fields"],
    [`${SCENARIOS}0 a.map 4 2 4 0 1 1 1`, "line 3: start x must be an integer from 0 to 3"],
    [`${SCENARIOS}0 a.map 4 2 0 0 1 -1 1`, "line 3: goal y must be an integer from 0 to 1"],
    [`${SCENARIOS}0 a.map 4 2 0 0 1 1 1,4`, "line 3: the length must be a number like 12.5"],
  ])("scenarios %#", rejects(parseScenarios));

  test.each([
    ["c only\n", 'line 1: expected "p sp NODES ARCS", but the file ends'],
    ["a 1 2 3\n", 'line 1: expected "p sp NODES ARCS", found "a 1 2 3"'],
    ["p sp 99999999999 1\n", "line 1: the node count must be"],
    ["p sp 2 1\na 0 2 3", 'line 2: FROM must be an integer from 1 to 2, found "0"'],
    ["p sp 2 1\na 1 3 3", "line 2: TO must be an integer from 1 to 2"],
    ["p sp 2 1\na 1 2 -3", "line 2: WEIGHT must be an integer from 0 to 4294967295"],
    ["p sp 2 1\na 1 2 4294967296", "line 2: WEIGHT must be"],
    ["p sp 2 1\na 1 2 0x10", "line 2: WEIGHT must be"],
    ["p sp 2 1\na 1 2", 'line 2: expected "a FROM TO WEIGHT"'],
    ["p sp 2 4000000000\na 1 2 3", "line 2: the file ends after 1 of its 4000000000 arcs"],
    [`${ROADS}a 1 2 3`, "line 8: more arcs than the 4"],
  ])("roads %#", rejects(parseRoadGraph));

  test.each([
    ["version 1\n0 a.map 5 2 0 0 1 0 1", "line 2: a.map is 4×2, not 5×2"],
    ["version 1\n0 a.map 4 2 3 0 1 0 1", "line 2: the start (3, 0) is a blocked cell"],
    ["version 1\n0 a.map 4 2 0 0 1 1 1", "line 2: the goal (1, 1) is a blocked cell"],
  ])(
    "a scenario for another map %#",
    rejects((text) => checkRowFitsMap(parseScenarios(text)[0], parseMap(MAP))),
  );
});
