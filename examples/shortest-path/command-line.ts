import { parseArgs } from "node:util";
import { quote } from "./lines.ts";
import { generatedMapWorkload, scenarioWorkload } from "./map-workload.ts";
import { InputError } from "./read-input.ts";
import { DEFAULT_SOURCES, roadWorkload } from "./road-workload.ts";
import type { Workload } from "./workload.ts";

export const USAGE = `Usage: npm start [-- [FILE] [OPTIONS]]

Finds shortest paths with Heap and PriorityQueue, on WASM and on JS, and with flatqueue.

  (no file)         A* on a generated map
  FILE.scen         A* on Moving AI scenarios; the map lies beside the file
  FILE.gr[.gz]      Dijkstra on a DIMACS road graph

  --paths COUNT     maps: find this many paths, spread evenly over a file
  --from A,B,...    roads: the nodes to start from (default ${DEFAULT_SOURCES})
  --help            show this text`;

/** Loads the workload that the arguments name, or `undefined` for help. Throws an `InputError`. */
export function chooseWorkload(args: string[]): Workload | undefined {
  const { values, positionals } = parse(args);
  if (values.help) return undefined;
  if (positionals.length > 1) throw new InputError(`give one file, not ${positionals.length}`);
  const path = positionals.at(0);

  if (path !== undefined && /\.gr(\.gz)?$/i.test(path)) {
    if (values.paths !== undefined) throw new InputError("--paths is for maps; roads take --from");
    const sources = values.from?.split(",").map((node) => positiveInteger("--from", node));
    return roadWorkload(path, sources);
  }
  if (values.from !== undefined) throw new InputError("--from is for roads; maps take --paths");
  const count = values.paths === undefined ? undefined : positiveInteger("--paths", values.paths);
  if (path === undefined) return generatedMapWorkload(count);
  if (/\.scen(\.gz)?$/i.test(path)) return scenarioWorkload(path, count);
  if (/\.map$/i.test(path)) throw new InputError(`give the map's scenarios, such as ${path}.scen`);
  throw new InputError(`${path}: expected a .scen, .gr or .gr.gz file`);
}

function parse(args: string[]) {
  try {
    return parseArgs({
      args,
      allowPositionals: true,
      options: {
        paths: { type: "string" },
        from: { type: "string" },
        help: { type: "boolean", short: "h" },
      },
    });
  } catch (error) {
    throw new InputError(`${(error as Error).message}\n\n${USAGE}`);
  }
}

function positiveInteger(option: string, text: string): number {
  if (/^\s*[1-9]\d*\s*$/.test(text)) return Number(text);
  throw new InputError(`${option} takes whole numbers from 1 up, not ${quote(text)}`);
}
