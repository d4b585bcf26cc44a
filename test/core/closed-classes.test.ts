// Queues share memory, so whatever could reach inside one could spoil them all.

import { describe, expect, test } from "vitest";
import { expectSame } from "./support/same.ts";
import {
  contentsOf,
  EVERY_CLASS,
  EVERY_CLASS_AND_ENGINE,
  labelled,
  range,
} from "./support/variants.ts";

const words = (text) => text.trim().split(/\s+/);
const COMMON = words(
  "constructor size length engine isEmpty push pushMany clear clone dispose toJSON",
);
const QUEUE = words(`
  capacity tryPush peek peekScore peekEntry pop popEntry pushPop replaceTop popMany popUntil append
  entries items scores unordered drain drainUntil retain rescore count reserve shrinkToFit equals toBytes`);
const KEYED = words(
  "update next has score change pushIfAbsent pushIfHigher pushIfLower remove stats",
);
const ENDS = words(`
  peekMin peekMax peekMinEntry peekMaxEntry popMin popMax popMinEntry popMaxEntry
  removeAbove removeBelow`);
const DOCUMENTED = {
  Heap: QUEUE,
  AddressableHeap: [...QUEUE, ...words("peekHandle change remove has get score rank handles")],
  PriorityQueue: [...QUEUE, ...KEYED],
  DoubleEndedHeap: [...QUEUE, ...ENDS],
  DoubleEndedQueue: [...QUEUE, ...KEYED, ...ENDS],
  TopN: words("limit threshold peekWorst popWorst resize entries items scores"),
  MedianHeap: words("middle median shift"),
  QuantileHeap: words("quantile shift"),
};
const PROTOCOLS = [
  "wasm-pqueue",
  Symbol.iterator,
  Symbol.toStringTag,
  Symbol.dispose,
  Symbol.for("Symbol.dispose"),
  Symbol.for("nodejs.util.inspect.custom"),
];
const ORDINARY_NAMES = words(`
  state settings options core table heap queue data fast writes ascending compare order ties sign bar
  low high most window release preview sibling sorted add insert admit balance select grow init`);

function inheritedKeys(prototype) {
  if (prototype === Object.prototype) return [];
  return [...Reflect.ownKeys(prototype), ...inheritedKeys(Object.getPrototypeOf(prototype))];
}

function freezeDeeply(value, seen = new Set()) {
  if (typeof value !== "object" || value === null || seen.has(value)) return value;
  seen.add(value);
  if (ArrayBuffer.isView(value)) return value;
  for (const key of Reflect.ownKeys(value)) freezeDeeply(value[key], seen);
  return Object.freeze(value);
}

/** As the reactive state of a framework does, to plain data and to instances of classes. */
function wrapDeeply(value) {
  if (
    typeof value !== "object" ||
    value === null ||
    ArrayBuffer.isView(value) ||
    ("next" in value && !("size" in value))
  )
    return value;
  return new Proxy(value, { get: (...read) => wrapDeeply(Reflect.get(...read)) });
}

/** As Valtio 1 does. */
function copyDescriptors(value) {
  const properties = Object.getOwnPropertyDescriptors(value);
  for (const property of Object.values(properties)) {
    if (typeof property.value === "object") property.value = copyDescriptors(property.value);
  }
  return Object.create(Object.getPrototypeOf(value), properties);
}

/** Takes it from small to large and back, and gives all that was seen on the way. */
function exercise(subject) {
  for (const value of range(40)) subject.push(value);
  const seen = [contentsOf(subject)];
  subject.pushMany(range(3000, (i) => (i * 7) % 3001));
  seen.push(subject.pop?.(), contentsOf(subject.clone()), JSON.stringify(subject));
  subject.clear();
  subject.push(1);
  seen.push(contentsOf(subject));
  subject.dispose();
  return seen;
}

test.each(EVERY_CLASS)("$name has the documented members and no others", ({ name, Class }) => {
  const keys = inheritedKeys(Class.prototype).filter((key) => !PROTOCOLS.includes(key));
  expect([...new Set(keys.map(String))].sort()).toEqual([...COMMON, ...DOCUMENTED[name]].sort());
});

describe.each(labelled(EVERY_CLASS_AND_ENGINE))("%s", (_label, { Class, create }) => {
  test("has one property of its own, by a name that nobody else would choose", () => {
    const subject = create();
    expect(Reflect.ownKeys(subject)).toEqual(["wasm-pqueue"]);
    const clone = subject.clone();
    exercise(subject);
    for (const each of [subject, clone]) expect(Reflect.ownKeys(each)).toEqual(["wasm-pqueue"]);
  });

  test.each([
    ["a Proxy", (subject) => new Proxy(subject, {})],
    ["an object that inherits from it", (subject) => Object.create(subject)],
    ["a shallow copy", (subject) => Object.assign(Object.create(Class.prototype), subject)],
    ["a Proxy that wraps all that it gives", wrapDeeply],
    ["a copy of every level's descriptors", copyDescriptors],
  ])("works through %s", (_what, wrap) => {
    const subject = create();
    const [wrapper, plain] = [wrap(subject), create()];
    for (const each of [wrapper, plain]) each.pushMany([1, 3, 2]);
    expect([wrapper.size, wrapper.length, subject.size]).toEqual([3, 3, 3]);
    expect(wrapper.clone().size).toBe(3);
    for (const each of [wrapper, plain]) each.clear();
    expect(JSON.stringify(exercise(wrapper))).toBe(JSON.stringify(exercise(plain)));
    expect(() => subject.size).toThrow(/disposed/);
  });

  test("leaves ordinary names to the fields of a subclass", () => {
    class Sub extends Class {
      constructor(...args) {
        super(...args);
        for (const name of ORDINARY_NAMES) this[name] = name;
      }
    }
    const subject = create({}, Sub);
    const clone = subject.clone();
    expectSame(exercise(subject), exercise(create()));
    for (const each of [subject, clone])
      expect(Object.values(each).slice(1)).toEqual(ORDINARY_NAMES);
  });

  test("leaves ordinary names to the methods of a subclass", () => {
    class Sub extends Class {}
    for (const name of ORDINARY_NAMES)
      Sub.prototype[name] = () => expect.fail(`${name} was called`);
    expectSame(exercise(create({}, Sub)), exercise(create()));
  });
});

// Last, because a failure here can leave the shared memory frozen.
test.each(labelled(EVERY_CLASS_AND_ENGINE))(
  "%s works when deeply frozen, as do others",
  (_label, { create }) => {
    const expected = exercise(create());
    const frozen = freezeDeeply(create());
    expectSame(exercise(create({ capacity: 100_000 })), expected);
    expectSame(exercise(frozen), expected);
  },
);
