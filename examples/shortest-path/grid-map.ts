import { LineReader, quote } from "./lines.ts";

export interface GridMap {
  readonly width: number;
  readonly height: number;
  /** 1 where one can walk, else 0. The cell in column x of row y is at `y * width + x`. */
  readonly free: Uint8Array;
}

/** Keeps every cell's index within a signed 32-bit integer. */
export const MAX_SIDE = 32_768;

/** Ground and swamp. */
const FREE_TERRAIN = ".GS";
/** Out of bounds, trees, and water, which cannot be entered from land. */
const BLOCKED_TERRAIN = "@OTW";

/** Reads a Moving AI `.map` file (N. Sturtevant, 2012), or throws a `FormatError`. */
export function parseMap(text: string): GridMap {
  const reader = new LineReader(text);
  reader.expect(/^type\s+octile$/, "type octile");
  const height = readSide(reader, "height");
  const width = readSide(reader, "width");
  reader.expect(/^map$/, "map");

  // The text's length caps the allocation, in case the header claims too many cells.
  const free = new Uint8Array(Math.min(width * height, text.length));
  for (let y = 0; y < height; y++) {
    const row = reader.next();
    if (row === undefined) throw reader.error(`the map ends after ${y} of its ${height} rows`);
    if (row.length !== width) {
      throw reader.error(`the row has ${row.length} cells, but the width is ${width}`);
    }
    for (let x = 0; x < width; x++) {
      if (FREE_TERRAIN.includes(row[x])) free[y * width + x] = 1;
      else if (!BLOCKED_TERRAIN.includes(row[x])) {
        const known = FREE_TERRAIN + BLOCKED_TERRAIN;
        throw reader.error(`column ${x + 1} holds ${quote(row[x])}, which is not one of ${known}`);
      }
    }
  }
  if (reader.next() !== undefined) throw reader.error(`more rows than the height of ${height}`);
  return { width, height, free };
}

function readSide(reader: LineReader, name: string): number {
  const [, field] = reader.expect(new RegExp(`^${name}\\s+(\\S+)$`), `${name} NUMBER`);
  return reader.integer(field, `the ${name}`, 1, MAX_SIDE);
}
