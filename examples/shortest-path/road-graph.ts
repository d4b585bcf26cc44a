import { LineReader, quote } from "./lines.ts";

/** A directed graph in compressed sparse rows. Nodes count from 0, one less than in a file. */
export interface RoadGraph {
  readonly nodeCount: number;
  /** The arcs that leave node n are `firstArc[n]` up to, but not including, `firstArc[n + 1]`. */
  readonly firstArc: Uint32Array;
  readonly targets: Uint32Array;
  readonly weights: Uint32Array;
}

/** Arcs in any order, one per index. */
export interface ArcList {
  readonly sources: ArrayLike<number>;
  readonly targets: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
}

/** Over ten times the roads of the USA. A larger count is refused, as it could exhaust memory. */
const MAX_NODES = 2 ** 28;
const MAX_U32 = 2 ** 32 - 1;

/** Groups arcs by their source with a counting sort. */
export function buildRoadGraph(nodeCount: number, arcs: ArcList): RoadGraph {
  const arcCount = arcs.sources.length;
  const firstArc = new Uint32Array(nodeCount + 1);
  for (let arc = 0; arc < arcCount; arc++) firstArc[arcs.sources[arc] + 1]++;
  for (let node = 0; node < nodeCount; node++) firstArc[node + 1] += firstArc[node];

  const nextSlot = firstArc.slice();
  const targets = new Uint32Array(arcCount);
  const weights = new Uint32Array(arcCount);
  for (let arc = 0; arc < arcCount; arc++) {
    const slot = nextSlot[arcs.sources[arc]]++;
    targets[slot] = arcs.targets[arc];
    weights[slot] = arcs.weights[arc];
  }
  return { nodeCount, firstArc, targets, weights };
}

/** Reads a `.gr` file of the 9th DIMACS Implementation Challenge, or throws a `FormatError`. */
export function parseRoadGraph(text: string): RoadGraph {
  const reader = new LineReader(text);
  const header = nextRecord(reader, /^p\s+sp\s+(\S+)\s+(\S+)$/, "p sp NODES ARCS");
  if (!header) throw reader.error('expected "p sp NODES ARCS", but the file ends');
  const nodeCount = reader.integer(header[1], "the node count", 1, MAX_NODES);
  const arcCount = reader.integer(header[2], "the arc count", 0, MAX_U32);

  // The text's length caps the allocation, in case the header claims too many arcs.
  const room = Math.min(arcCount, Math.ceil(text.length / "a 1 1 1".length));
  const [sources, targets, weights] = [0, 1, 2].map(() => new Uint32Array(room));
  const nextArc = () => nextRecord(reader, /^a\s+(\S+)\s+(\S+)\s+(\S+)$/, "a FROM TO WEIGHT");
  for (let arc = 0; arc < arcCount; arc++) {
    const fields = nextArc();
    if (!fields) throw reader.error(`the file ends after ${arc} of its ${arcCount} arcs`);
    sources[arc] = reader.integer(fields[1], "FROM", 1, nodeCount) - 1;
    targets[arc] = reader.integer(fields[2], "TO", 1, nodeCount) - 1;
    weights[arc] = reader.integer(fields[3], "WEIGHT", 0, MAX_U32);
  }
  if (nextArc()) throw reader.error(`more arcs than the ${arcCount} that the "p" line declares`);
  return buildRoadGraph(nodeCount, { sources, targets, weights });
}

/** The fields of the next line that is not a comment, or `undefined` at the end. */
function nextRecord(reader: LineReader, pattern: RegExp, form: string): string[] | undefined {
  let content = reader.next();
  while (content?.startsWith("c")) content = reader.next();
  if (content === undefined) return undefined;
  const fields = pattern.exec(content);
  if (!fields) throw reader.error(`expected "${form}", found ${quote(content)}`);
  return fields;
}
