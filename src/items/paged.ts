import type { Column } from "../engine/score-type.ts";
import { filledWith, nextLength } from "../runtime/lengthened.ts";

export const enum Page {
  /** V8 takes such a page for a large object, which its young collector does not copy. */
  Shift = 14,
  Length = 1 << Shift,
  Mask = Length - 1,
}

/** Gives a longer copy of a page. */
export type Lengthen<Value> = (page: Column<Value>, length: number) => Column<Value>;

/**
 * An array that grows a page at a time, so that no call copies much. Its users index the pages
 * themselves: V8 would slow down, or convert the pages, where one access met several kinds.
 */
export class Paged<Value> {
  length: number;
  /** It doubles until it is a whole page. Most arrays have no other, and are spared a look-up. */
  private first: Column<Value>;
  private readonly pages: Column<Value>[];
  private readonly lengthen: Lengthen<Value>;

  constructor(first: Column<Value>, lengthen: Lengthen<Value>) {
    this.length = first.length;
    this.first = first;
    this.pages = [first];
    this.lengthen = lengthen;
  }

  /** The page that has this index, at `index & Page.Mask`. */
  pageOf(index: number): Column<Value> {
    return index < Page.Length ? this.first : this.pages[index >> Page.Shift];
  }

  /** Makes it at least this long. */
  cover(length: number): void {
    if (length > this.length) this.grow(length);
  }

  /** A copy of the pages that hold the first so many values. */
  clone(length: number = this.length): Paged<Value> {
    const copy = new Paged(this.pages[0].slice(), this.lengthen);
    for (; copy.length < length; copy.length += Page.Length) {
      copy.pages.push(this.pageOf(copy.length).slice());
    }
    return copy;
  }

  private grow(length: number): void {
    const { pages } = this;
    if (this.length < Page.Length) {
      const wanted = Math.max(nextLength(this.length), length);
      this.first = pages[0] = this.lengthen(pages[0], Math.min(wanted, Page.Length));
      this.length = pages[0].length;
    }
    for (; this.length < length; this.length += Page.Length) {
      pages.push(this.lengthen(pages[0].slice(0, 0), Page.Length));
    }
  }
}

/** Whole numbers that start as zeros. V8 makes a typed array of up to 64 bytes cheaply. */
export function pagedInts(): Paged<number> {
  return new Paged(new Int32Array(16), (page, length) => filledWith(new Int32Array(length), page));
}

export function intAt(ints: Paged<number>, index: number): number {
  return ints.pageOf(index)[index & Page.Mask];
}

export function setInt(ints: Paged<number>, index: number, value: number): void {
  ints.pageOf(index)[index & Page.Mask] = value;
}
