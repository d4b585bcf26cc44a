import { hashOf, Longest } from "./hash.ts";

const enum Group {
  SampledCharacters = 40,
  /** Comparing a string with so many others costs about what hashing all of it does. */
  MostAlike = 256,
}

export function isLongKey(item: unknown): item is string {
  return typeof item === "string" && item.length > Longest.InMap;
}

/**
 * A map of strings that V8 hashes by their length alone, and that take too long to hash in full.
 * They are grouped by their two ends. Only where very many share those is the rest hashed.
 */
export class LongKeys {
  private readonly byCode: Map<number, Map<string, number>> = new Map();
  /** The codes of the groups that have overflowed. */
  private crowded: Set<number> = new Set();

  get(key: string): number | undefined {
    return this.byCode.get(this.codeOf(key))?.get(key);
  }

  /** The key must be absent. */
  add(key: string, value: number): void {
    const ends = codeOfEnds(key);
    const isCrowded = this.byCode.get(ends)?.size === Group.MostAlike;
    if (isCrowded) this.crowded.add(ends);
    const code = isCrowded ? ~hashOf(key) : ends;
    this.byCode.set(code, (this.byCode.get(code) ?? new Map()).set(key, value));
  }

  delete(key: string): void {
    const code = this.codeOf(key);
    const group = this.byCode.get(code);
    if (group?.delete(key) && group.size === 0) this.byCode.delete(code);
  }

  clone(): LongKeys {
    const copy = new LongKeys();
    for (const [code, group] of this.byCode) copy.byCode.set(code, new Map(group));
    copy.crowded = new Set(this.crowded);
    return copy;
  }

  /** Of the group that has the key, if any does. */
  private codeOf(key: string): number {
    const ends = codeOfEnds(key);
    return this.crowded.has(ends) && !this.byCode.get(ends)?.has(key) ? ~hashOf(key) : ends;
  }
}

function codeOfEnds(key: string): number {
  return (
    hashOf(key.slice(0, Group.SampledCharacters)) ^
    (hashOf(key.slice(-Group.SampledCharacters)) >> 1)
  );
}
