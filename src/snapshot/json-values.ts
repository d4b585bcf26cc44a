// A value that JSON would lose or refuse becomes `{ $: kind, value }`, at any depth.

import { badArgument, describe, isBuiltIn } from "../api/errors.ts";
import { damaged } from "./snapshot.ts";

/** Also what stops a cycle. */
const MAX_DEPTH = 200;
const ODD_NUMBERS: readonly string[] = ["Infinity", "-Infinity", "NaN", "-0"];

type Convert = (value: unknown, depth: number) => unknown;

export function encodeValue(value: unknown, depth: number = 0): unknown {
  if (typeof value === "number") {
    if (Object.is(value, -0)) return { $: "number", value: "-0" };
    return Number.isFinite(value) ? value : { $: "number", value: `${value}` };
  }
  if (typeof value === "bigint") return { $: "bigint", value: `${value}` };
  if (value === undefined) return { $: "undefined" };
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (isBuiltIn("Date", value)) return { $: "date", value: encodeValue(Number(value)) };
  if (depth > MAX_DEPTH) throw new TypeError("An item or score is circular, or nested too deeply");
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON === "function") return encodeValue(toJSON.call(value), depth + 1);
  // A Map, a Set or a function would silently lose its contents.
  if (!Array.isArray(value) && !isBuiltIn("Object", value)) {
    throw badArgument("Every item and score", value, "something that JSON can hold");
  }
  const encoded = convertMembers(value, encodeValue, depth);
  return Object.hasOwn(encoded, "$") ? { $: "object", value: encoded } : encoded;
}

export function decodeValue(encoded: unknown, depth: number = 0): unknown {
  if (typeof encoded !== "object" || encoded === null) return encoded;
  if (depth > MAX_DEPTH + 1) throw damaged("a value is nested too deeply");
  if (!Object.hasOwn(encoded, "$")) return convertMembers(encoded, decodeValue, depth);
  const { $: kind, value } = encoded as { $: unknown; value: unknown };
  if (kind === "undefined") return undefined;
  if (kind === "number" && ODD_NUMBERS.includes(value as string)) return Number(value);
  if (kind === "bigint" && typeof value === "string" && /^-?\d+$/.test(value)) return BigInt(value);
  if (kind === "object" && typeof value === "object" && value !== null) {
    return convertMembers(value, decodeValue, depth);
  }
  const time = kind === "date" && decodeValue(value, depth + 1);
  if (typeof time === "number") return new Date(time);
  throw damaged(`${describe(value)} is not a value of kind ${describe(kind)}`);
}

function convertMembers(value: object, convert: Convert, depth: number): object {
  if (Array.isArray(value)) return Array.from(value, (member) => convert(member, depth + 1));
  // Unlike assignment, this treats a key named __proto__ as data.
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [key, convert(member, depth + 1)]),
  );
}
