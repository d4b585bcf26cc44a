// A wide heap that can find, change and remove any entry.
//
//   | header and id table's fields | keys | tags | id table's arrays |
//
// A tag is `sequence << 32 | handle`. Every write takes a new sequence number, which breaks ties.
//
// Invariant: no entry is ahead of its parent by key, then tag; and the id table has the position
// of every entry.

import { Address, IndexedField, KeyType, Size, Written } from "../src/engine/wasm/abi";
import { auditIsDue } from "./audit";
import { Shape } from "./heap-shape";
import { IdTable } from "./id-table";
import { Keys } from "./keys";

const HEADER: u32 = Size.Header;

export function indexedBytes(type: KeyType, capacity: u32): f64 {
  const slotBytes = type === KeyType.I32 ? 12 : 16;
  return (
    <f64>HEADER + <f64>Shape.slots(capacity) * slotBytes + IdTable.bytes(max<u32>(capacity, 1))
  );
}

/** Never 0, which could flip to all ones. The assertion build starts close to the end, so that its tests wrap around all the time. */
function firstSequence(size: u32): u32 {
  return ASC_NO_ASSERT ? 1 : u32.MAX_VALUE - 2 * size - 100;
}

@unmanaged
export class IndexedHeap<K> {
  type: KeyType;
  private size: u32;
  private sequence: u32;
  private capacity: u32;
  /** All ones when the newest of equal keys comes first, otherwise zero. */
  private sequenceFlip: u32;
  private tagsOffset: u32;

  /** Its fields follow these in the header. */
  @inline private get table(): IdTable {
    return changetype<IdTable>(changetype<usize>(this) + offsetof<IndexedHeap<K>>());
  }

  @inline private get keys(): usize {
    return changetype<usize>(this) + HEADER;
  }

  @inline private get tags(): usize {
    return changetype<usize>(this) + this.tagsOffset;
  }

  @inline private get end(): u32 {
    return Shape.root<K>() + this.size;
  }

  @inline private key(position: u32): K {
    return Keys.at<K>(this.keys, position);
  }

  @inline private tag(position: u32): u64 {
    return load<u64>(this.tags + position * 8);
  }

  @inline private handle(position: u32): u32 {
    return load<u32>(this.tags + position * 8);
  }

  @inline private isAhead(key: K, tag: u64, position: u32): bool {
    const other = this.key(position);
    return key <= other && (key < other || tag < this.tag(position));
  }

  @inline private place(position: u32, key: K, tag: u64): void {
    this.placeIn(this.tags, this.table.positions, position, key, tag);
  }

  @inline private placeIn(tags: usize, positions: usize, position: u32, key: K, tag: u64): void {
    Keys.put<K>(this.keys, position, key);
    store<u64>(tags + position * 8, tag);
    store<u32>(positions + <u32>tag * 4, position);
  }

  @inline private nextTag(handle: u32): u64 {
    return ((<u64>(this.sequence++ ^ this.sequenceFlip)) << 32) | handle;
  }

  init(type: KeyType, capacity: u32, newestFirst: bool, seed: u32, dirtyBytes: u32): void {
    assert(offsetof<IndexedHeap<K>>("size") === IndexedField.Size);
    assert(offsetof<IndexedHeap<K>>("sequence") === IndexedField.Sequence);
    assert(HEADER + (Shape.root<K>() + 1) * sizeof<K>() === IndexedField.RootKeyEnd);
    this.type = type;
    this.size = 0;
    this.sequence = firstSequence(0);
    this.sequenceFlip = newestFirst ? u32.MAX_VALUE : 0;
    this.tagsOffset = HEADER;
    this.table.seed = seed;
    this.resize(capacity, dirtyBytes);
  }

  /**
   * Lays the heap out for another capacity. The region must be large enough for both, and
   * all zeros after its first `dirtyBytes`.
   */
  resize(capacity: u32, dirtyBytes: u32): void {
    const root = Shape.root<K>();
    // Handles depend on the capacity, so ids stand in for them meanwhile.
    for (let position = root; position < this.end; position++) {
      store<u32>(this.tags + position * 8, this.table.idOf(this.handle(position)));
    }
    const oldTags = this.tags;
    this.capacity = capacity;
    this.tagsOffset = HEADER + Shape.slots(capacity) * sizeof<K>();
    memory.copy(this.tags + root * 8, oldTags + root * 8, this.size * 8);
    this.table.reset(
      this.tags + Shape.slots(capacity) * 8,
      max<u32>(capacity, 1),
      changetype<usize>(this) + dirtyBytes,
    );
    for (let position = root; position < this.end; position++) {
      const handle = this.table.add(this.handle(position));
      store<u32>(this.tags + position * 8, handle);
      store<u32>(this.table.positions + handle * 4, position);
    }
    this.auditIfDue();
  }

  /** Inserts or replaces, with the key in `Argument`. A replaced key goes to `Result`. */
  @inline write(id: u32): Written {
    if (this.sequence === u32.MAX_VALUE) this.renumber();
    const key = load<K>(Address.Argument);
    const position = this.table.positionOf(id);
    if (position) {
      store<K>(Address.Result, this.key(position));
      this.repair(position, key, this.nextTag(this.handle(position)));
    } else {
      if (this.size === this.capacity) return Written.Full;
      this.siftUp(Shape.root<K>() + this.size++, key, this.nextTag(this.table.add(id)));
    }
    this.auditIfDue();
    return position ? Written.Replaced : Written.Inserted;
  }

  /**
   * Writes the staged entries, for which there must be room. With `deferOrder`, the caller must
   * end with `heapify`. Gives the new size.
   */
  writeStaged(count: u32, deferOrder: bool): u32 {
    for (let index: u32 = 0; index < count; index++) {
      if (this.sequence === u32.MAX_VALUE) this.renumber();
      const id = load<u32>(index * 4, Address.StagedIds);
      const key = Keys.at<K>(Address.StagedKeys, index);
      let position = this.table.positionOf(id);
      const tag = this.nextTag(position ? this.handle(position) : this.table.add(id));
      if (!position) position = Shape.root<K>() + this.size++;
      if (deferOrder) this.place(position, key, tag);
      else this.repairOutOfLine(position, key, tag);
    }
    return this.size;
  }

  /** Floyd's bottom-up construction, in O(n). */
  heapify(): void {
    if (this.size < 2) return;
    for (let position = Shape.parent<K>(this.end - 1); position >= Shape.root<K>(); position--) {
      this.siftDown(position, this.key(position), this.tag(position));
    }
    this.auditIfDue();
  }

  /** Whether `id` is here. Its key goes to `Result`. */
  @inline find(id: u32, remove: bool): bool {
    const position = this.table.positionOf(id);
    if (!position) return false;
    store<K>(Address.Result, this.key(position));
    if (!remove) return true;
    this.table.release(this.handle(position));
    const last = Shape.root<K>() + --this.size;
    if (position !== last) this.repairOutOfLine(position, this.key(last), this.tag(last));
    this.auditIfDue();
    return true;
  }

  /** The id of the first entry, which must exist. Its key goes to `Result`. */
  @inline first(remove: bool): u32 {
    const root = Shape.root<K>();
    store<K>(Address.Result, this.key(root));
    if (!remove) return this.table.idOf(this.handle(root));
    const id = this.table.release(this.handle(root));
    const last = root + --this.size;
    if (last !== root) this.siftDown(root, this.key(last), this.tag(last));
    this.auditIfDue();
    return id;
  }

  clear(): void {
    for (; this.size; this.size--) this.table.release(this.handle(this.end - 1));
  }

  /** Stages `count` slots, from the one that is `start` after the root. */
  read(start: u32, count: u32): void {
    const first = Shape.root<K>() + start;
    memory.copy(Address.StagedKeys, this.keys + first * sizeof<K>(), count * sizeof<K>());
    for (let index: u32 = 0; index < count; index++) {
      store<u32>(index * 4, this.table.idOf(this.handle(first + index)), Address.StagedIds);
    }
  }

  /** Heapsort's step: moves the first `count` entries just past the end, the very first last. */
  setAside(count: u32): void {
    const root = Shape.root<K>();
    for (; count; count--) {
      const key = this.key(root);
      const tag = this.tag(root);
      const last = root + --this.size;
      this.siftDown(root, this.key(last), this.tag(last));
      this.place(last, key, tag);
    }
  }

  /** Undoes `setAside`. */
  takeBack(count: u32): void {
    for (; count; count--) {
      const position = Shape.root<K>() + this.size++;
      this.siftUp(position, this.key(position), this.tag(position));
    }
    this.auditIfDue();
  }

  /** Puts an entry into the hole at `position`, or wherever it belongs from there. */
  @inline private repair(position: u32, key: K, tag: u64): void {
    if (position > Shape.root<K>() && this.isAhead(key, tag, Shape.parent<K>(position))) {
      this.siftUp(position, key, tag);
    } else if (Shape.firstChild<K>(position) < this.end) {
      this.siftDown(position, key, tag);
    } else {
      this.place(position, key, tag);
    }
  }

  /** Only `write` gains enough from its own copy to be worth the bytes. */
  private repairOutOfLine(position: u32, key: K, tag: u64): void {
    this.repair(position, key, tag);
  }

  private siftUp(position: u32, key: K, tag: u64): void {
    while (position > Shape.root<K>()) {
      const parent = Shape.parent<K>(position);
      if (!this.isAhead(key, tag, parent)) break;
      this.place(position, this.key(parent), this.tag(parent));
      position = parent;
    }
    this.place(position, key, tag);
  }

  private siftDown(position: u32, key: K, tag: u64): void {
    // Read once: the compiler cannot tell that the stores below leave the header alone.
    const end = this.end;
    const tags = this.tags;
    const positions = this.table.positions;
    for (let first = Shape.firstChild<K>(position); first < end; ) {
      const child = this.bestChild(first, end - first);
      const childKey = this.key(child);
      const childTag = load<u64>(tags + child * 8);
      if (key <= childKey) {
        if (key < childKey || tag < childTag) break;
      }
      this.placeIn(tags, positions, position, childKey, childTag);
      position = child;
      first = Shape.firstChild<K>(child);
    }
    this.placeIn(tags, positions, position, key, tag);
  }

  /** The best of the children from `first` on, of which `available` or a whole line exist. */
  @inline private bestChild(first: u32, available: u32): u32 {
    const line = this.keys + first * sizeof<K>();
    let a = v128.load(line);
    let b = v128.load(line, 16);
    let c = v128.load(line, 32);
    let d = v128.load(line, 48);
    let usedA = i32x4.splat(-1);
    let usedB = usedA;
    let usedC = usedA;
    let usedD = usedA;
    if (available < Shape.arity<K>()) {
      const used = i32x4.splat((available * sizeof<K>()) / 4);
      const largest = v128.splat<K>(Keys.largest<K>());
      usedA = i32x4.gt_s(used, i32x4(0, 1, 2, 3));
      usedB = i32x4.gt_s(used, i32x4(4, 5, 6, 7));
      usedC = i32x4.gt_s(used, i32x4(8, 9, 10, 11));
      usedD = i32x4.gt_s(used, i32x4(12, 13, 14, 15));
      a = v128.bitselect(a, largest, usedA);
      b = v128.bitselect(b, largest, usedB);
      c = v128.bitselect(c, largest, usedC);
      d = v128.bitselect(d, largest, usedD);
    }
    const least = Keys.lineMin<K>(a, b, c, d);
    let matches = Keys.lineMatches<K>(a, b, c, d, least);
    if (popcnt<u32>(matches) > <u32>sizeof<K>() / 4) {
      // A tie: the same again on sequence numbers, with the other lanes out of reach.
      a = this.sequences(first, v128.and(v128.eq<K>(a, least), usedA));
      b = this.sequences(first + Shape.arity<K>() / 4, v128.and(v128.eq<K>(b, least), usedB));
      c = this.sequences(first + Shape.arity<K>() / 2, v128.and(v128.eq<K>(c, least), usedC));
      d = this.sequences(first + (3 * Shape.arity<K>()) / 4, v128.and(v128.eq<K>(d, least), usedD));
      matches = Keys.lineMatches<u32>(a, b, c, d, Keys.lineMin<u32>(a, b, c, d));
    }
    return first + ctz<u32>(matches) / (<u32>sizeof<K>() / 4);
  }

  /** The sequence numbers of a vector of keys, each in its key's lane. All ones if not `wanted`. */
  @inline private sequences(position: u32, wanted: v128): v128 {
    const tags = v128.load(this.tags + position * 8);
    if (sizeof<K>() === 8) return v128.or(i32x4.shuffle(tags, tags, 1, 1, 3, 3), v128.not(wanted));
    const more = v128.load(this.tags + position * 8, 16);
    return v128.or(i32x4.shuffle(tags, more, 1, 3, 5, 7), v128.not(wanted));
  }

  /** Once in four billion writes the sequence runs out: sort in place and number afresh. */
  private renumber(): void {
    const size = this.size;
    // A bulk write may have deferred the order.
    this.heapify();
    this.setAside(size);
    this.sequence = firstSequence(size);
    for (let age: u32 = 0; age < size; age++) {
      const position = Shape.root<K>() + (this.sequenceFlip ? age : size - 1 - age);
      store<u64>(this.tags + position * 8, this.nextTag(this.handle(position)));
    }
    this.takeBack(size);
  }

  @inline private auditIfDue(): void {
    if (!auditIsDue(this.size)) return;
    assert(this.size <= this.capacity);
    for (let position = Shape.root<K>(); position < this.end; position++) {
      assert(this.table.positionOf(this.table.idOf(this.handle(position))) === position);
      if (position === Shape.root<K>()) continue;
      assert(!this.isAhead(this.key(position), this.tag(position), Shape.parent<K>(position)));
    }
  }
}
