import { makeRoom } from "../capacity.ts";
import { newColumns, popEach } from "../columns.ts";
import type { Columns, EngineName, EngineSettings, KeyedEngine } from "../engine.ts";
import type { TypedColumn } from "../score-type.ts";
import { randomSeed } from "../seed.ts";
import { Address, IndexedField, Size, Written } from "./abi.ts";
import { home } from "./home.ts";
import { writeColumns } from "./indexed-bulk.ts";
import type { Flag } from "./kernel.ts";
import { KeyCodec } from "./key-codec.ts";
import { Region } from "./region.ts";

/**
 * The JS side of assembly/indexed-heap.ts.
 *
 * The hot calls are written twice, for the home instance and for any other. V8 calls WASM directly
 * only from a site that has seen one function, and otherwise takes 20 ns longer.
 */
export class IndexedHeap<Score> extends Region implements KeyedEngine<Score> {
  readonly name: EngineName = "wasm";
  readonly settings: EngineSettings<Score>;
  private readonly codec: KeyCodec<Score>;

  constructor(settings: EngineSettings<Score>) {
    super();
    this.settings = settings;
    this.capacity = settings.capacity;
    this.codec = KeyCodec.of(settings.scoreType, settings.order);
    this.init(this.allocate(this.arena.kernel.indexedBytes(this.codec.type, this.capacity)));
  }

  resize(capacity: number): void {
    this.wake();
    const bytes = this.arena.kernel.indexedBytes(this.codec.type, capacity);
    const isGrowing = capacity > this.capacity;
    const dirtyBytes = isGrowing ? this.allocate(bytes) : this.bytes;
    this.arena.kernel.indexedResize(this.base, capacity, dirtyBytes);
    this.capacity = capacity;
    if (!isGrowing) this.allocate(bytes);
  }

  push(id: number, score: Score): Score | undefined {
    if (!this.awake) this.wake();
    const { arena, codec } = this;
    codec.write(arena, Address.Argument >> codec.shift, score);
    const written =
      arena === home
        ? home.kernel.indexedWrite(this.base, id | 0)
        : arena.kernel.indexedWrite(this.base, id | 0);
    if (written === Written.Replaced) return this.result();
    if (written === Written.Full) this.growAndPush(id, score);
    else this.size++;
    return undefined;
  }

  pushMany(entries: Columns<Score>): void {
    this.wake();
    this.size = writeColumns(this.arena, this.base, this.codec, entries, this.size);
  }

  peek(): number {
    return this.first(0);
  }

  peekScore(): Score {
    if (!this.awake) this.wake();
    const { codec } = this;
    return codec.read(this.arena, ((this.base + IndexedField.RootKeyEnd) >> codec.shift) - 1);
  }

  pop(): number {
    return this.first(1);
  }

  popMany(count: number): Columns<Score> {
    return popEach(this, count);
  }

  score(id: number): Score | undefined {
    return this.find(id, 0);
  }

  remove(id: number): Score | undefined {
    return this.find(id, 1);
  }

  leading(count: number): Columns<Score> {
    const entries = newColumns(this, count);
    this.wake();
    this.arena.kernel.indexedSetAside(this.base, count);
    this.readInto(entries, this.size - count);
    this.arena.kernel.indexedTakeBack(this.base, count);
    entries.ids.reverse();
    (entries.scores as unknown as TypedColumn).reverse();
    return entries;
  }

  unordered(): Columns<Score> {
    this.wake();
    return this.readInto(newColumns(this, this.size), 0);
  }

  clear(): void {
    this.wake();
    this.arena.kernel.indexedClear(this.base);
    this.size = 0;
  }

  copyFrom(source: this): void {
    this.copyRegion(source);
  }

  protected init(dirtyBytes: number = this.bytes): void {
    const newestFirst = this.settings.newestFirst ? 1 : 0;
    this.arena.kernel.indexedInit(
      this.base,
      this.codec.type,
      this.capacity,
      newestFirst,
      randomSeed(),
      dirtyBytes,
    );
  }

  private growAndPush(id: number, score: Score): void {
    makeRoom(this, this.size + 1);
    this.push(id, score);
  }

  private first(remove: Flag): number {
    if (!this.awake) this.wake();
    const { arena, base } = this;
    this.size -= remove;
    return (
      (arena === home
        ? home.kernel.indexedFirst(base, remove)
        : arena.kernel.indexedFirst(base, remove)) >>> 0
    );
  }

  private find(id: number, remove: Flag): Score | undefined {
    if (!this.awake) this.wake();
    const { arena, base } = this;
    const found =
      arena === home
        ? home.kernel.indexedFind(base, id | 0, remove)
        : arena.kernel.indexedFind(base, id | 0, remove);
    if (found === 0) return undefined;
    this.size -= remove;
    return this.result();
  }

  private result(): Score {
    return this.codec.read(this.arena, Address.Result >> this.codec.shift);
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
