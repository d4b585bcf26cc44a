import { badArgument, describe } from "../api/errors.ts";
import { decodeValue, encodeValue } from "./json-values.ts";
import {
  checkMaxSize,
  checkTies,
  checkVersion,
  damaged,
  type SavedHandles,
  type Snapshot,
  versionFor,
} from "./snapshot.ts";

const FORMAT = "wasm-pqueue";

/** What `toJSON` gives. docs/snapshots.md describes it. */
export interface JsonSnapshot {
  format: "wasm-pqueue";
  version: number;
  order: "max" | "min";
  ties?: "lifo";
  items: "any" | "u32";
  scores: "f64" | "u32" | "i64" | "compare";
  maxSize?: number;
  size: number;
  entries: [item: unknown, score: unknown][];
  lastHandle?: number;
  handles?: number[];
  ranks?: number[];
}

export function writeJson({ options, items, scores, saved }: Snapshot): JsonSnapshot {
  return {
    format: FORMAT,
    version: versionFor(options.ties, saved !== undefined),
    order: options.order,
    ...(options.ties === "lifo" && { ties: options.ties }),
    items: options.items,
    scores: options.scores ?? "compare",
    ...(options.maxSize !== undefined && { maxSize: options.maxSize }),
    size: items.length,
    entries: Array.from(items, (item, index) => [encodeValue(item), encodeValue(scores[index])]),
    ...(saved as Partial<JsonSnapshot>),
  };
}

export function readJson(value: unknown): Snapshot {
  if (typeof value !== "object" || value === null) {
    throw badArgument("value", value, "an object from toJSON, or from JSON.parse");
  }
  const { format, version, order, ties, items, scores, maxSize, size, entries } =
    value as JsonSnapshot;
  checkField("format", format, [FORMAT]);
  checkVersion(version);
  checkField("order", order, ["max", "min"]);
  checkField("items", items, ["any", "u32"]);
  checkField("scores", scores, ["f64", "u32", "i64", "compare"]);
  if (!Array.isArray(entries)) throw damaged(`entries is ${describe(entries)}`);
  if (size !== entries.length)
    throw damaged(`size is ${describe(size)}, with ${entries.length} entries`);
  const misfit = entries.findIndex((entry) => !Array.isArray(entry) || entry.length !== 2);
  if (misfit >= 0) throw damaged(`entry ${misfit} is not an [item, score] pair`);
  const saved = version === 3 && "handles" in value ? (value as SavedHandles) : undefined;
  return {
    options: {
      order,
      ties: checkTies(ties ?? "fifo", saved !== undefined, version),
      items,
      scores: scores === "compare" ? undefined : scores,
      maxSize: checkMaxSize(maxSize, size),
    },
    items: entries.map(([item]) => decodeValue(item)),
    scores: entries.map(([, score]) => decodeValue(score)),
    saved,
  };
}

function checkField(name: string, value: string, allowed: string[]): void {
  if (!allowed.includes(value)) throw damaged(`${name} is ${describe(value)}`);
}
