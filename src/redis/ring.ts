import { NEWS } from "./protocol.ts";

/** An entry of the bell's stream. */
export interface Ring {
  id: string;
  news: string | undefined;
}

/** The last entry in a reply to `XREAD`, whose shape varies with package, protocol and options. */
export function parseRing(reply: unknown): Ring | undefined {
  let ring: Ring | undefined;
  for (const text of textsIn(reply)) {
    if (/^\d+-\d+$/.test(text)) ring = { id: text, news: undefined };
    else if (ring !== undefined && text.startsWith(`${NEWS} `)) ring.news = text;
  }
  return ring;
}

/** Compares two ids of a stream. */
export function isAfter(id: string, other: string): boolean {
  const [time, number] = id.split("-").map(Number);
  const [otherTime, otherNumber] = other.split("-").map(Number);
  return time === otherTime ? number > otherNumber : time > otherTime;
}

function textsIn(value: unknown): string[] {
  if (typeof value !== "object" || value === null || Buffer.isBuffer(value)) return [`${value}`];
  return (value instanceof Map ? [...value.values()] : Object.values(value)).flatMap(textsIn);
}
