// A wide heap that can find, change and remove any entry. id-table.ts has its layout.
//
// A tag is `sequence << 32 | handle`. Every write takes a new sequence number, which breaks ties.
//
// Invariant: no entry is ahead of its parent by key, then tag; and the id table has the position
// of every entry.

import { Address, IndexedField, KeyType, Replace, Size, Written } from "../src/engine/wasm/abi";
import { auditIsDue } from "./audit";
import { Shape } from "./heap-shape";
import { CHUNK_SLOTS, IdTable, slotBytes } from "./id-table";
import { Keys } from "./keys";

function spanFor(capacity: u32): u32 {
  return min<u32>(Shape.slots(capacity), CHUNK_SLOTS);
}

function chunksFor(capacity: u32): u32 {
  return (Shape.slots(capacity) + CHUNK_SLOTS - 1) / CHUNK_SLOTS;
}

export function indexedBytes(type: KeyType, capacity: u32, hashes: bool): f64 {
  const slots = chunksFor(capacity) * spanFor(capacity);
  return Size.Header + <f64>slots * slotBytes(type === KeyType.I32 ? 4 : 8, hashes);
}

/**
 * Never 0, which could flip to all ones. The assertion build starts close to the end, so that its
 * tests wrap around all the time.
 */
function firstSequence(size: u32): u32 {
  return ASC_NO_ASSERT ? 1 : u32.MAX_VALUE - 2 * size - 100;
}

@unmanaged
export class IndexedHeap<K> extends IdTable<K> {
  private capacity: u32;
  /** All ones when the newest of equal keys comes first, otherwise zero. */
  private sequenceFlip: u32;

  @inline private get end(): u32 {
    return Shape.root<K>() + this.size;
  }

  @inline private keyAddress(position: u32): usize {
    return (
      changetype<usize>(this) + this.offsetOf(position, CHUNK_SLOTS, sizeof<K>()) + Size.Header
    );
  }

  @inline private tagAddress(position: u32): usize {
    return this.tagBeside(this.keyAddress(position), position);
  }

  @inline private tagBeside(keyAddress: usize, position: u32): usize {
    return keyAddress + this.span * sizeof<K>() + (position % CHUNK_SLOTS) * (8 - sizeof<K>());
  }

  @inline private key(position: u32): K {
    return load<K>(this.keyAddress(position));
  }

  @inline private tag(position: u32): u64 {
    return load<u64>(this.tagAddress(position));
  }

  @inline private handle(position: u32): u32 {
    return load<u32>(this.tagAddress(position));
  }

  // The next few are not inlined, which keeps the code of less frequent work small.

  private keyAt(position: u32): K {
    return this.key(position);
  }

  private tagAt(position: u32): usize {
    return this.tagAddress(position);
  }

  private placeOutOfLine(position: u32, key: K, tag: u64): void {
    this.place(position, key, tag);
  }

  private idAt(position: u32): u32 {
    return this.idOf(load<u32>(this.tagAt(position)));
  }

  private sinkInto(position: u32, from: u32): void {
    this.siftDown(position, this.key(from), this.tag(from));
  }

  @inline private isAhead(key: K, tag: u64, position: u32): bool {
    const other = this.key(position);
    return key <= other && (key < other || tag < this.tag(position));
  }

  @inline private place(position: u32, key: K, tag: u64): void {
    const address = this.keyAddress(position);
    this.placeAt(address, this.tagBeside(address, position), position, key, tag);
  }

  @inline private placeAt(
    keyAddress: usize,
    tagAddress: usize,
    position: u32,
    key: K,
    tag: u64,
  ): void {
    store<K>(keyAddress, key);
    store<u64>(tagAddress, tag);
    store<u32>(changetype<usize>(this) + <u32>tag, position);
  }

  @inline private nextTag(handle: u32): u64 {
    return ((<u64>(this.sequence++ ^ this.sequenceFlip)) << 32) | handle;
  }

  init(type: KeyType, capacity: u32, hashes: bool, lifo: bool, seed: u32, dirtyBytes: u32): void {
    assert(<i32>offsetof<IndexedHeap<K>>() <= Size.Header);
    assert(offsetof<IndexedHeap<K>>("size") === IndexedField.Size);
    assert(offsetof<IndexedHeap<K>>("sequence") === IndexedField.Sequence);
    assert(Size.Header + (Shape.root<K>() + 1) * sizeof<K>() === IndexedField.RootKeyEnd);
    this.type = type;
    this.stride = CHUNK_SLOTS * slotBytes(sizeof<K>(), hashes);
    this.size = this.span = 0;
    this.sequence = firstSequence(0);
    this.sequenceFlip = lifo ? u32.MAX_VALUE : 0;
    this.seed = seed;
    this.grow(capacity, dirtyBytes);
  }

  /** Takes up a region that has grown, and is all zeros after its first `dirtyBytes`. */
  grow(capacity: u32, dirtyBytes: u32): void {
    this.capacity = capacity;
    if (spanFor(capacity) === this.span) {
      this.addChunks(chunksFor(capacity), dirtyBytes);
      return;
    }
    // The one short chunk spreads out. Its handles change, so ids stand in for them meanwhile.
    const root = Shape.root<K>();
    for (let position = root; position < this.end; position++) {
      store<u32>(this.tagAt(position), this.idAt(position));
    }
    const oldTags = this.tagAt(root);
    this.layOut(spanFor(capacity));
    memory.copy(this.tagAt(root), oldTags, this.size * 8);
    this.addChunks(chunksFor(capacity), dirtyBytes);
    for (let position = root; position < this.end; position++) {
      const tag = this.tagAt(position);
      const handle = this.add(load<u32>(tag));
      store<u32>(tag, handle);
      store<u32>(changetype<usize>(this) + handle, position);
    }
    this.auditIfDue();
  }

  /**
   * Inserts the key in `Argument`, or treats the key that is there as `replace` says. That key goes
   * to `Result`. To add, `Argument` is a double, and `flip` the high half of the keys' pattern.
   */
  @inline write(id: u32, replace: Replace, flip: i32): Written {
    if (this.sequence === u32.MAX_VALUE) this.renumber();
    let handle = this.handleOf(id);
    let position: u32;
    let key = load<K>(Address.Argument);
    let written = Written.Replaced;
    if (handle) {
      position = this.positionAt(handle);
      const old = this.key(position);
      store<K>(Address.Result, old);
      if (replace === Replace.Add) {
        if (!Sum.toKey<K>(Keys.toScore<K>(old, flip), flip)) return Written.Kept;
        key = load<K>(Address.Argument);
      } else if (replace !== Replace.Always) {
        const wins =
          replace === Replace.IfAhead ? key < old : replace === Replace.IfBehind && key > old;
        if (!wins) return Written.Kept;
      }
    } else {
      if (this.size === this.capacity) return Written.Full;
      if (replace === Replace.Add) {
        if (!Sum.toKey<K>(-0, flip)) return Written.Kept;
        key = load<K>(Address.Argument);
      }
      handle = this.add(id);
      position = Shape.root<K>() + this.size++;
      written = Written.Inserted;
    }
    this.repair(position, key, this.nextTag(handle));
    this.auditIfDue();
    return written;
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
      const handle = this.handleOf(id);
      const position = handle ? this.positionAt(handle) : Shape.root<K>() + this.size++;
      const tag = this.nextTag(handle ? handle : this.add(id));
      if (deferOrder) this.placeOutOfLine(position, key, tag);
      else this.repair(position, key, tag);
    }
    return this.size;
  }

  /** Floyd's bottom-up construction, in O(n). */
  heapify(): void {
    if (this.size < 2) return;
    for (let position = Shape.parent<K>(this.end - 1); position >= Shape.root<K>(); position--) {
      this.sinkInto(position, position);
    }
    this.auditIfDue();
  }

  /** Whether `id` is here. Its key goes to `Result`. */
  @inline find(id: u32, remove: bool): bool {
    const handle = this.handleOf(id);
    if (!handle) return false;
    const position = this.positionAt(handle);
    store<K>(Address.Result, this.key(position));
    if (remove) this.removeAt(position);
    this.auditIfDue();
    return true;
  }

  /** The id of the first entry, which must exist. Its key goes to `Result`. */
  @inline first(remove: bool): u32 {
    const root = Shape.root<K>();
    store<K>(Address.Result, this.key(root));
    if (!remove) return this.idOf(this.handle(root));
    const id = this.release(this.handle(root));
    const last = root + --this.size;
    if (last !== root) this.siftDown(root, this.key(last), this.tag(last));
    this.auditIfDue();
    return id;
  }

  clear(): void {
    while (this.size) this.removeAt(this.end - 1);
    this.sequence = firstSequence(0);
  }

  /** Stages `count` slots, from the one that is `start` after the root. */
  read(start: u32, count: u32): void {
    const first = Shape.root<K>() + start;
    for (let index: u32 = 0; index < count; index++) {
      Keys.put<K>(Address.StagedKeys, index, this.keyAt(first + index));
      store<u32>(index * 4, this.idAt(first + index), Address.StagedIds);
    }
  }

  /** Heapsort's step: moves the first `count` entries just past the end, the very first last. */
  setAside(count: u32): void {
    const root = Shape.root<K>();
    for (; count; count--) {
      const key = this.keyAt(root);
      const tag = load<u64>(this.tagAt(root));
      const last = root + --this.size;
      this.sinkInto(root, last);
      this.placeOutOfLine(last, key, tag);
    }
  }

  /** Undoes `setAside`. */
  takeBack(count: u32): void {
    for (; count; count--) {
      const position = Shape.root<K>() + this.size++;
      this.siftUp(position, this.keyAt(position), load<u64>(this.tagAt(position)));
    }
    this.auditIfDue();
  }

  private removeAt(position: u32): void {
    this.release(load<u32>(this.tagAt(position)));
    const last = Shape.root<K>() + --this.size;
    if (position === last) return;
    this.repair(position, this.keyAt(last), load<u64>(this.tagAt(last)));
  }

  /** Puts an entry into the hole at `position`, or wherever it belongs from there. */
  private repair(position: u32, key: K, tag: u64): void {
    if (position > Shape.root<K>() && this.isAhead(key, tag, Shape.parent<K>(position))) {
      this.siftUp(position, key, tag);
    } else if (Shape.firstChild<K>(position) < this.end) {
      this.siftDown(position, key, tag);
    } else {
      this.place(position, key, tag);
    }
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
    let keyAddress = this.keyAddress(position);
    let tagAddress = this.tagBeside(keyAddress, position);
    for (let first = Shape.firstChild<K>(position); first < end; ) {
      const line = this.keyAddress(first);
      const tags = this.tagBeside(line, first);
      const lane = this.bestChild(line, tags, end - first);
      const childKey = Keys.at<K>(line, lane);
      const childTag = load<u64>(tags + lane * 8);
      if (key <= childKey) {
        if (key < childKey || tag < childTag) break;
      }
      this.placeAt(keyAddress, tagAddress, position, childKey, childTag);
      keyAddress = line + lane * sizeof<K>();
      tagAddress = tags + lane * 8;
      position = first + lane;
      first = Shape.firstChild<K>(position);
    }
    this.placeAt(keyAddress, tagAddress, position, key, tag);
  }

  /** The lane of the best of a line of children, of which `available` or all exist. */
  @inline private bestChild(line: usize, tags: usize, available: u32): u32 {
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
      a = this.sequences(tags, v128.and(v128.eq<K>(a, least), usedA));
      b = this.sequences(tags + 2 * Shape.arity<K>(), v128.and(v128.eq<K>(b, least), usedB));
      c = this.sequences(tags + 4 * Shape.arity<K>(), v128.and(v128.eq<K>(c, least), usedC));
      d = this.sequences(tags + 6 * Shape.arity<K>(), v128.and(v128.eq<K>(d, least), usedD));
      matches = Keys.lineMatches<u32>(a, b, c, d, Keys.lineMin<u32>(a, b, c, d));
    }
    return ctz<u32>(matches) / (<u32>sizeof<K>() / 4);
  }

  /** The sequence numbers of a vector of keys, each in its key's lane. All ones if not `wanted`. */
  @inline private sequences(address: usize, wanted: v128): v128 {
    const tags = v128.load(address);
    if (sizeof<K>() === 8) return v128.or(i32x4.shuffle(tags, tags, 1, 1, 3, 3), v128.not(wanted));
    const more = v128.load(address, 16);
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
      const tag = this.tagAt(Shape.root<K>() + (this.sequenceFlip ? age : size - 1 - age));
      store<u64>(tag, this.nextTag(load<u32>(tag)));
    }
    this.takeBack(size);
  }

  @inline private auditIfDue(): void {
    if (!auditIsDue(this.size)) return;
    assert(this.size <= this.capacity);
    for (let position = Shape.root<K>(); position < this.end; position++) {
      assert(this.positionAt(this.handleOf(this.idOf(this.handle(position)))) === position);
      if (position === Shape.root<K>()) continue;
      assert(!this.isAhead(this.key(position), this.tag(position), Shape.parent<K>(position)));
    }
  }
}

class Sum {
  /** Turns the double in `Argument` into the key of `score` plus that, unless that is out of range. */
  @inline static toKey<K>(score: f64, flip: i32): bool {
    const total = score + load<f64>(Address.Argument);
    if (isFloat<K>()) {
      store<i64>(Address.Argument, reinterpret<i64>(total) ^ ((<i64>flip) << 32));
      return !F64.isNaN(total);
    }
    // Adding 2^52 leaves an integer in the low bits, with no conversion that could trap.
    store<i32>(Address.Argument, <i32>reinterpret<i64>(total + 4503599627370496) ^ flip);
    return total >= 0 && total <= <f64>u32.MAX_VALUE;
  }
}
