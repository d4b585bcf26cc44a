import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AddressableHeap, Heap, SnapshotError } from "../../src/index.ts";
import { seeded } from "./support/arbitraries.ts";
import { seededRandom } from "./support/random.ts";
import { expectSame } from "./support/same.ts";
import { CLASSES, ENGINE_OPTIONS, range, TIES } from "./support/variants.ts";

const throughText = (value) => JSON.parse(JSON.stringify(value));
const FORMATS = {
  JSON: (heap, options) => AddressableHeap.fromJSON(throughText(heap), options),
  bytes: (heap, options) => AddressableHeap.fromBytes(heap.toBytes(), options),
};

class Request {
  #id;
  constructor(id) {
    this.#id = id;
  }
  toJSON() {
    return { kind: "request", id: this.#id };
  }
  run(world, now) {
    const { events, timeouts } = world;
    const deadline = now + 3 + world.random(3);
    if (events.change(timeouts[this.#id], deadline) === undefined) {
      timeouts[this.#id] = events.push(new Timeout(this.#id), deadline, 1);
    }
    if (world.random(4) === 0) world.log.push(events.remove(timeouts[world.random(40)])?.id ?? -1);
    events.push(this, now + world.random(7), world.random(3) - 1);
  }
}

class Timeout {
  constructor(id) {
    this.id = id;
  }
  run(world, now) {
    world.log.push(`${this.id} timed out at ${now}`);
  }
}

class World {
  seed = 1;
  log = [];
  timeouts = Array(40).fill(0);

  random(bound) {
    this.seed = (this.seed * 48271) % 2147483647;
    return this.seed % bound;
  }
  step() {
    const [event, now] = this.events.popEntry();
    event.run(this, now);
  }
}

describe.each(ENGINE_OPTIONS)("on %s", (engine) => {
  const create = (more) => new AddressableHeap({ order: "min", engine, ...more });

  test("an old handle cancels the same event after a restore", () => {
    const heap = create();
    const timeout = heap.push("timeout", 30);
    heap.push("reply", 10);
    expect(FORMATS.JSON(heap, { engine }).remove(timeout)).toBe("timeout");
  });

  test.each(TIES)("a %s simulation that is resumed at any step ends the same", (ties) => {
    const revive = ({ kind, id }) => (kind === "request" ? new Request(id) : new Timeout(id));
    const run = (isSavedAt) => {
      let world = Object.assign(new World(), { events: create({ ranks: true, ties }) });
      for (let id = 0; id < 40; id++) world.events.push(new Request(id), id % 5);
      for (let step = 0; step < 300; step++) {
        if (isSavedAt(step)) {
          world = Object.assign(new World(), throughText(world));
          world.events = AddressableHeap.fromJSON(world.events, { revive, engine });
        }
        world.step();
      }
      const { events, timeouts, log, seed } = world;
      return [events.toJSON().entries, timeouts.map((handle) => events.score(handle)), log, seed];
    };
    const straight = run(() => false);
    expect(straight[2].length).toBeGreaterThan(50);
    expectSame(
      run(() => true),
      straight,
      "saved at every step",
    );
    for (let at = 0; at < 300; at += 7)
      expectSame(
        run((step) => step === at),
        straight,
        `${at}`,
      );
  });

  test.each(Object.keys(FORMATS))("%s keeps live handles, dead ones and new ones apart", (name) => {
    const property = fc.property(fc.nat(), fc.constantFrom(...TIES), (seed, ties) => {
      const random = seededRandom(seed);
      let heap = create({ items: "u32", ties });
      /** By every handle ever given: its item, while it lives. */
      const model = new Map();
      for (let round = 0; round < 8; round++) {
        for (let count = random(round % 3 ? 30 : 700); count > 0; count--) {
          const handle = heap.push(model.size, random(9));
          expectSame(model.has(handle), false, "a handle was given twice");
          model.set(handle, model.size);
        }
        const share = [2, 30][random(2)];
        for (const [handle, item] of model) {
          if (random(share) === 0) heap.change(handle, random(9));
          else {
            expectSame(heap.remove(handle), item, "removed");
            model.set(handle, undefined);
          }
        }
        if (random(4) === 0) heap.shrinkToFit();
        const before = [[...heap.handles()], [...heap]];
        heap = FORMATS[name](heap, { engine });
        if (random(4) === 0) heap = heap.clone();
        expectSame([[...heap.handles()], [...heap]], before, "pop order");
        for (const [handle, item] of model) expectSame(heap.get(handle), item, "item");
      }
    });
    fc.assert(property, seeded(name + engine, 12));
  });

  test("size and capacity follow the entries, and not how large the heap was", () => {
    const heap = create({ items: "u32" });
    const handles = range(40_000, (item) => heap.push(item, item));
    heap.popMany(39_998);
    expect(JSON.stringify(heap).length).toBeLessThan(250);
    expect(heap.toBytes().length).toBe(76);
    const restored = FORMATS.bytes(heap, { engine });
    expect(restored.capacity).toBe(32);
    expect(handles.filter((handle) => restored.has(handle))).toEqual(handles.slice(-2));
    const old = new Set(handles);
    expect(range(40_000, (item) => restored.push(item, 0)).some((it) => old.has(it))).toBe(false);
  });

  test("a full heap is restored whatever slots its handles name", () => {
    const heap = create();
    const handles = range(50, (item) => heap.push(item, item));
    heap.popMany(45);
    const restored = FORMATS.JSON(heap, { maxSize: 5, engine });
    expect(handles.slice(45).map((handle) => restored.get(handle))).toEqual([45, 46, 47, 48, 49]);
    expect([restored.capacity, restored.tryPush("more", 1)]).toEqual([5, false]);
    expect(() => FORMATS.JSON(heap, { maxSize: 4, engine })).toThrow("maxSize is 4");
  });

  test("serial numbers are restored, and go on from the last", () => {
    const saved = { ...Heap.from([["a", 1]]).toJSON(), version: 3 };
    const [handle, lastHandle] = [2 ** 52 + 5, 2 ** 52 + 7];
    const heap = AddressableHeap.fromJSON({ ...saved, handles: [handle], lastHandle }, { engine });
    expect(heap.push("b", 2)).toBe(lastHandle + 1);
    expect(heap.remove(handle)).toBe("a");
    expect(heap.push("c", 3)).toBe(lastHandle + 2);
    expect([handle, lastHandle, lastHandle + 1].map((it) => heap.get(it))).toEqual([
      undefined,
      undefined,
      "b",
    ]);
  });

  test.each([
    ["repeats the handle", ({ handles: [a] }) => ({ handles: [a, a] })],
    ["needs a handle for each", ({ handles: [a] }) => ({ handles: [a] })],
    ["needs a handle for each", () => ({ handles: undefined })],
    ...[0, -32, 1, 34, 32.5, "32", null, 2 ** 40, 2 ** 53].map((bad) => [
      "entry 1 has the handle",
      ({ handles: [a] }) => ({ handles: [a, bad] }),
    ]),
    ...[undefined, -1, "9", 2 ** 53 - 1].map((bad) => [
      "lastHandle is",
      () => ({ lastHandle: bad }),
    ]),
    ["entry 0 has the rank 128", () => ({ ranks: [128, 0] })],
    ["needs a rank for each", () => ({ ranks: null })],
    ["out of order at entry 1", () => ({ ranks: [1, 0] })],
  ])("a damaged snapshot is refused: %s (%#)", (message, damage) => {
    const heap = create({ ranks: true });
    heap.pushMany(["a", "b"], [1, 1]);
    const json = { ...heap.toJSON(), ...damage(heap.toJSON()) };
    expect(() => AddressableHeap.fromJSON(json, { engine })).toThrow(SnapshotError);
    expect(() => AddressableHeap.fromJSON(json, { engine })).toThrow(message);
    expect([...Heap.fromJSON(json, { engine }).items()]).toEqual(["a", "b"]);
  });

  test("handles() throws once the heap has changed", () => {
    const heap = create();
    const handles = [heap.push("late", 2), heap.push("early", 1)];
    const iterator = heap.handles();
    expect(iterator.next().value).toBe(handles[1]);
    heap.change(handles[0], 3);
    expect(() => iterator.next()).toThrow("changed during iteration");
  });
});

describe.each(CLASSES)("revive in $name", ({ Class, keyed }) => {
  const saved = () =>
    throughText(
      Class.from([
        [{ id: 1 }, 2],
        [{ id: 2 }, 1],
      ]),
    );

  test("replaces each item", () => {
    const queue = Class.fromJSON(saved(), { revive: ({ id }) => new Timeout(id) });
    expect([...queue]).toStrictEqual([
      [new Timeout(1), 2],
      [new Timeout(2), 1],
    ]);
  });

  test.skipIf(keyed)("makes an instance for each of two equal items", () => {
    const json = Class.from([
      [7, 1],
      [7, 1],
    ]).toJSON();
    expect(new Set(Class.fromJSON(json, { revive: (id) => new Timeout(id) }).items()).size).toBe(2);
  });

  test("gives a comparator the instances, where items are their own scores", () => {
    const compare = (a, b) => a.toJSON().id - b.toJSON().id;
    const json = throughText(Class.fromItems([new Request(1), new Request(2)], { compare }));
    const [item, score] = Class.fromJSON(json, {
      compare,
      revive: ({ id }) => new Request(id),
    }).popEntry();
    expect(score).toBe(item);
    expect(item.toJSON().id).toBe(2);
  });

  test("bad input gets a clear error", () => {
    expect(() => Class.fromJSON(saved(), { revive: 1 })).toThrow("revive must be a function");
    expect(() => Class.fromJSON(saved(), { revive() {} })).toThrow("The result of revive");
    expect(() => Class.fromJSON(saved(), { revive: JSON.parse })).toThrow(SyntaxError);
    expect(() => new Class({ revive: String })).toThrow('Unknown option "revive"');
  });
});
