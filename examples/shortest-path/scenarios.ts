import { type GridMap, MAX_SIDE } from "./grid-map.ts";
import { FormatError, LineReader, quote } from "./lines.ts";

/** A path to find, with its known length. */
export interface Scenario {
  /** Cell indices, `y * width + x`. */
  readonly start: number;
  readonly goal: number;
  readonly length: number;
  /** How far a right answer may lie from `length`, which was rounded for print. */
  readonly tolerance: number;
}

/** A scenario as a file gives it. */
export interface ScenarioRow extends Scenario {
  readonly line: number;
  readonly mapName: string;
  readonly width: number;
  readonly height: number;
}

/** The published lengths were summed with a rounded √2, so their last digits are noise. */
export const MIN_TOLERANCE = 1e-5;

const COLUMNS = "bucket, map, width, height, start x, start y, goal x, goal y, length";

/** Reads a Moving AI `.scen` file (N. Sturtevant, 2012), or throws a `FormatError`. */
export function parseScenarios(text: string): ScenarioRow[] {
  const reader = new LineReader(text);
  reader.expect(/^version\s+1(\.0)?$/, "version 1");
  const rows: ScenarioRow[] = [];
  for (let content = reader.next(); content !== undefined; content = reader.next()) {
    rows.push(parseRow(reader, content));
  }
  if (rows.length === 0) throw reader.error("the file has no scenarios");
  return rows;
}

function parseRow(reader: LineReader, content: string): ScenarioRow {
  // Tabs or spaces separate the fields, and a map's name may hold spaces of its own.
  const fields = content.split(/\s+/);
  if (fields.length < 9) {
    throw reader.error(`expected 9 fields (${COLUMNS}), found ${fields.length}`);
  }
  const mapName = fields.slice(1, -7).join(" ");
  if (fields.length > 9 && !/\.map$/i.test(mapName)) {
    throw reader.error(`expected 9 fields (${COLUMNS}), found ${fields.length}`);
  }
  const [widthField, heightField, startX, startY, goalX, goalY, length] = fields.slice(-7);
  reader.integer(fields[0], "the bucket", 0, Number.MAX_SAFE_INTEGER);
  const width = reader.integer(widthField, "the width", 1, MAX_SIDE);
  const height = reader.integer(heightField, "the height", 1, MAX_SIDE);
  const cell = (name: string, x: string, y: string): number =>
    reader.integer(x, `${name} x`, 0, width - 1) +
    reader.integer(y, `${name} y`, 0, height - 1) * width;
  const start = cell("start", startX, startY);
  const goal = cell("goal", goalX, goalY);
  return { line: reader.line, mapName, width, height, start, goal, ...parseLength(reader, length) };
}

function parseLength(reader: LineReader, field: string): Pick<Scenario, "length" | "tolerance"> {
  const match = /^\d+(?:\.(\d+))?$/.exec(field);
  if (!match) throw reader.error(`the length must be a number like 12.5, found ${quote(field)}`);
  // Older files print as few as two decimals, and some drop trailing zeros.
  const decimals = Math.max(match[1]?.length ?? 0, 2);
  return { length: Number(field), tolerance: Math.max(10 ** -decimals, MIN_TOLERANCE) };
}

/** Throws a `FormatError` if the row cannot have been made for this map. */
export function checkRowFitsMap(row: ScenarioRow, map: GridMap): void {
  if (row.width !== map.width || row.height !== map.height) {
    const sizes = `${map.width}×${map.height}, not ${row.width}×${row.height}`;
    throw new FormatError(row.line, `${row.mapName} is ${sizes}`);
  }
  for (const end of ["start", "goal"] as const) {
    if (map.free[row[end]]) continue;
    const place = `(${row[end] % map.width}, ${Math.floor(row[end] / map.width)})`;
    throw new FormatError(row.line, `the ${end} ${place} is a blocked cell of ${row.mapName}`);
  }
}

export function matchesLength(scenario: Scenario, length: number): boolean {
  return Math.abs(length - scenario.length) <= scenario.tolerance;
}
