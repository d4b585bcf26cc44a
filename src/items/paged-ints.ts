export const enum IntPage {
  Shift = 16,
  Length = 1 << Shift,
  Mask = Length - 1,
}

/** V8 makes a typed array of up to 64 bytes cheaply. */
const FIRST_LENGTH = 16;

/** An array of int32 that starts as zeros, and grows without copying more than one page. */
export class PagedInts {
  length = 0;
  private pages: Int32Array[] = [];
  /** All pages as one array, which is quicker to index, for as long as they are in one piece. */
  private whole: Int32Array | undefined = undefined;

  pageOf(index: number): Int32Array {
    return this.pages[index >> IntPage.Shift];
  }

  get(index: number): number {
    const { whole } = this;
    return whole !== undefined
      ? whole[index]
      : this.pages[index >> IntPage.Shift][index & IntPage.Mask];
  }

  set(index: number, value: number): void {
    const { whole } = this;
    if (whole !== undefined) whole[index] = value;
    else this.pages[index >> IntPage.Shift][index & IntPage.Mask] = value;
  }

  /** Makes it at least this long. */
  cover(length: number): void {
    if (length > this.length) this.grow(length);
  }

  clone(): PagedInts {
    const copy = new PagedInts();
    copy.pages = this.pages.map((page) => page.slice());
    copy.whole = this.pages.length === 1 ? copy.pages[0] : undefined;
    copy.length = this.length;
    return copy;
  }

  /** One large buffer costs nothing until it is touched, unlike many small ones. */
  private grow(length: number): void {
    const { pages, whole } = this;
    const kept = this.length < IntPage.Length ? 0 : this.length;
    const wanted = Math.max(
      length - kept,
      kept === 0 ? 4 * this.length : IntPage.Length,
      FIRST_LENGTH,
    );
    const block = new Int32Array(
      wanted < IntPage.Length ? wanted : Math.ceil(wanted / IntPage.Length) * IntPage.Length,
    );
    if (kept === 0 && whole !== undefined) block.set(whole);
    if (block.length <= IntPage.Length) pages[kept >> IntPage.Shift] = block;
    for (let at = 0; block.length > IntPage.Length && at < block.length; at += IntPage.Length) {
      pages[(kept + at) >> IntPage.Shift] = block.subarray(at, at + IntPage.Length);
    }
    this.whole = kept === 0 ? block : undefined;
    this.length = kept + block.length;
  }
}
