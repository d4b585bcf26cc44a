import { randomSeed } from "../../seed.ts";
import { newColumns, popEach } from "../columns.ts";
import type { Columns, KeyedEngine, Ordering } from "../engine.ts";
import { Address, IndexedField, KeyType, Replace, Size, Written } from "./abi.ts";
import { firstAtHome, home, writeAtHome } from "./home.ts";
import { writeColumns } from "./indexed-bulk.ts";
import type { Flag } from "./kernel.ts";
import { KeyCodec } from "./key-codec.ts";
import { Region, Residence } from "./region.ts";

/**
 * The JS side of assembly/indexed-heap.ts.
 *
 * The methods named for numbers are the short way for such scores. They never see a bigint, so V8
 * need not box what they take and give. Hot calls into WASM are written twice, for the home
 * instance and for any other: V8 calls directly only from a site that has seen one function, and
 * otherwise takes 20 ns longer.
 */
export class IndexedHeap<Score> extends Region implements KeyedEngine<Score> {
  private readonly ordering: Ordering<Score>;
  private readonly codec: KeyCodec<Score>;
  private readonly hashes: Flag;
  // Copies of what the codec and the arena have, one load nearer.
  private readonly type: KeyType;
  private readonly flip: number;
  private readonly sign: number;
  private ints: Int32Array = home.i32;
  private doubles: Float64Array = home.f64;

  constructor(ordering: Ordering<Score>, capacity: number, takesAnyId: boolean) {
    super();
    this.hashes = takesAnyId ? 1 : 0;
    this.ordering = ordering;
    this.capacity = capacity;
    this.codec = KeyCodec.of(ordering.scoreType, ordering.order);
    this.type = this.codec.type;
    this.flip = this.codec.high;
    this.sign = this.codec.sign;
    this.init(this.allocate(home.kernel.indexedBytes(this.type, capacity, this.hashes)));
  }

  /** With `Replace.Add` the score is a delta, and an integer if the scores are. */
  writeNumber(id: number, score: number, replace: Replace): Written {
    if (this.residence > Residence.Home) this.wake();
    if (replace === Replace.Add) this.doubles[Address.Argument / 8] = score;
    else if (this.type === KeyType.I32) this.ints[Address.Argument / 4] = score ^ this.flip;
    else this.doubles[Address.Argument / 8] = score * this.sign;
    return this.write(id, replace);
  }

  /** Whether the write of a new id is sure to succeed. */
  hasRoomNow(): boolean {
    return this.size < this.capacity && this.residence <= Residence.Home;
  }

  /** What the last write replaced. */
  previousNumber(): number {
    return this.numberAt(Address.Result);
  }

  firstNumber(): number {
    if (this.residence > Residence.Home) this.wake();
    return this.numberAt(this.base + IndexedField.RootKeyEnd - (this.type === KeyType.I32 ? 4 : 8));
  }

  grow(capacity: number): void {
    this.wake();
    const dirtyBytes = this.allocate(home.kernel.indexedBytes(this.type, capacity, this.hashes));
    this.arena.kernel.indexedGrow(this.base, capacity, dirtyBytes);
    this.capacity = capacity;
  }

  push(id: number, score: Score): void {
    if (this.residence > Residence.Home) this.wake();
    const { codec } = this;
    codec.write(this.arena, Address.Argument >> codec.shift, score);
    this.write(id, Replace.Always);
  }

  rewrite(id: number, score: Score): void {
    this.push(id, score);
  }

  /** Unlike other engines, it takes ids that it has already, or that repeat. */
  pushMany(entries: Columns<Score>): void {
    this.wake();
    this.size = writeColumns(this.arena, this.base, this.codec, entries, this.size);
  }

  peek(): number {
    return this.first(0);
  }

  peekScore(): Score {
    if (this.residence > Residence.Home) this.wake();
    const { codec } = this;
    return codec.read(this.arena, ((this.base + IndexedField.RootKeyEnd) >> codec.shift) - 1);
  }

  pop(): number {
    return this.first(1);
  }

  popMany(count: number): Columns<Score> {
    return popEach(this, this.ordering.scoreType, count);
  }

  has(id: number): boolean {
    return this.find(id, 0) === 1;
  }

  scoreAt(id: number): Score {
    this.find(id, 0);
    return this.codec.read(this.arena, Address.Result >> this.codec.shift);
  }

  remove(id: number): void {
    this.size -= this.find(id, 1);
  }

  leading(count: number): Columns<Score> {
    const entries = newColumns<Score>(this.ordering.scoreType, count);
    this.wake();
    this.arena.kernel.indexedSetAside(this.base, count);
    this.readInto(entries, this.size - count);
    this.arena.kernel.indexedTakeBack(this.base, count);
    entries.ids.reverse();
    entries.scores.reverse();
    return entries;
  }

  unordered(): Columns<Score> {
    this.wake();
    return this.readInto(newColumns<Score>(this.ordering.scoreType, this.size), 0);
  }

  clear(): void {
    this.wake();
    this.arena.kernel.indexedClear(this.base);
    this.size = 0;
  }

  copyFrom(source: this): void {
    this.wake();
    this.copyRegion(source);
  }

  locate(): void {
    this.ints = this.arena.i32;
    this.doubles = this.arena.f64;
  }

  protected init(dirtyBytes: number = this.bytes): void {
    const lifo = this.ordering.lifo ? 1 : 0;
    this.arena.kernel.indexedInit(
      this.base,
      this.type,
      this.capacity,
      this.hashes,
      lifo,
      randomSeed(),
      dirtyBytes,
    );
  }

  private numberAt(address: number): number {
    if (this.type === KeyType.I32) return (this.ints[address >> 2] ^ this.flip) >>> 0;
    return this.doubles[address >> 3] * this.sign;
  }

  private write(id: number, replace: Replace): Written {
    const { base, flip } = this;
    const written =
      this.residence === Residence.Home
        ? writeAtHome(base, id | 0, replace, flip)
        : this.arena.kernel.indexedWrite(base, id | 0, replace, flip);
    if (written === Written.Inserted) this.size++;
    return written;
  }

  private first(remove: Flag): number {
    if (this.residence > Residence.Home) this.wake();
    const { base } = this;
    this.size -= remove;
    return (
      (this.residence === Residence.Home
        ? firstAtHome(base, remove)
        : this.arena.kernel.indexedFirst(base, remove)) >>> 0
    );
  }

  private find(id: number, remove: Flag): Flag {
    if (this.residence > Residence.Home) this.wake();
    const { base } = this;
    return this.residence === Residence.Home
      ? home.kernel.indexedFind(base, id | 0, remove)
      : this.arena.kernel.indexedFind(base, id | 0, remove);
  }

  private readInto(entries: Columns<Score>, firstSlot: number): Columns<Score> {
    for (let start = 0; start < entries.ids.length; start += Size.Stage) {
      const count = Math.min(Size.Stage, entries.ids.length - start);
      this.arena.kernel.indexedRead(this.base, firstSlot + start, count);
      this.codec.unstage(this.arena, entries, start, count);
    }
    return entries;
  }
}
