// What makes a class with private state a good neighbour to code that wraps, copies or compares it.

/** What is behind a face. */
export interface Inside {
  /** A fresh copy of all that tells two queues apart. It never throws for a disposed one. */
  contents(): unknown;
  /** What iteration gives at this index. */
  at(index: number): unknown;
}

/** A face's one property, and the static one of a public class. No subclass would choose it. */
export const OWN_NAME = "wasm-pqueue";

let ownInside: (face: object) => Inside | undefined;

/** Receives an implementation. That is not returned, since a wrapper would wrap it too. */
class Receiver {
  #received: Inside | undefined;

  static give(receiver: Receiver, inside: Inside): void {
    receiver.#received = inside;
  }

  static ask(face: Wrapper | undefined): Inside | undefined {
    const receiver = new Receiver();
    face?.[OWN_NAME]?.reveal?.(receiver);
    return receiver.#received;
  }
}

/**
 * What that property holds, behind a `Proxy`. To a deep comparison it shows the entries, to a wrapper
 * it gives the way back to the inside, and `structuredClone` refuses it. Its own properties are
 * added only once somebody looks, which keeps a new queue cheap.
 */
class Peephole {
  readonly #inside: Inside;

  constructor(inside: Inside) {
    this.#inside = inside;
  }

  static filledIn(peephole: Peephole): Peephole {
    if (Object.hasOwn(peephole, "reveal")) return peephole;
    const inside = peephole.#inside;
    return Object.defineProperties(peephole, {
      entries: { enumerable: true, get: () => inside.contents() },
      reveal: { value: (receiver: Receiver) => Receiver.give(receiver, inside) },
    });
  }

  /** A class with no JSON of its own stays `{}`. */
  toJSON(): undefined {}
}

const OPENING: ProxyHandler<Peephole> = {
  get: (target, key) => Reflect.get(Peephole.filledIn(target), key),
  has: (target, key) => key in Peephole.filledIn(target),
  ownKeys: (target) => Reflect.ownKeys(Peephole.filledIn(target)),
  getOwnPropertyDescriptor: (target, key) =>
    Reflect.getOwnPropertyDescriptor(Peephole.filledIn(target), key),
  preventExtensions: (target) => Reflect.preventExtensions(Peephole.filledIn(target)),
};

function indexOf(key: string | symbol): number | undefined {
  return typeof key === "string" && `${+key >>> 0}` === key ? +key : undefined;
}

/** Libraries that see a `length` read by index. Only a name that no class has comes this far. */
const BY_INDEX: ProxyHandler<object> = {
  get(target, key, face) {
    const index = indexOf(key);
    return index === undefined ? Reflect.get(target, key, face) : findInside(face)?.at(index);
  },
};

/** An interface, so that a subclass may have either a field or an accessor of these names. */
export interface Face {
  /** The same as `size`. */
  readonly length: number;
  /** The class's name. Vue and lodash see by it that a queue is not theirs to wrap or copy. */
  readonly [Symbol.toStringTag]: string;
}

/**
 * The base of the public classes. Nothing that copies, wraps, freezes or extends a queue can reach
 * its inside, and so the memory that queues share.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block defines those members
export abstract class Face {
  readonly #inside: Inside;

  static {
    ownInside = (face) => (#inside in face ? (face as Face).#inside : undefined);
    Object.setPrototypeOf(this.prototype, new Proxy({}, BY_INDEX));
    Object.defineProperties(this.prototype, {
      // An assignment that finds its name here need not ask the proxy.
      [OWN_NAME]: { writable: true },
      length: shadowable("length", (face) => face.size),
      [Symbol.toStringTag]: shadowable(Symbol.toStringTag, (face) => classOf(face)[OWN_NAME]),
    });
  }

  protected constructor(inside: Inside) {
    this.#inside = inside;
    (this as Wrapper)[OWN_NAME] = new Proxy(new Peephole(inside), OPENING) as never;
  }

  /** The number of entries. O(1). */
  abstract get size(): number;
}

type Wrapper = { [OWN_NAME]?: { reveal?(receiver: Receiver): void } };

function classOf(face: object): { [OWN_NAME]: string } {
  return face.constructor as never;
}

export function isOfSubclass(face: object): boolean {
  return !Object.hasOwn(classOf(face), OWN_NAME);
}

/** Read-only, but a subclass may take the name for itself. */
function shadowable(name: string | symbol, read: (face: Face) => unknown): PropertyDescriptor {
  return {
    configurable: true,
    get(this: Face): unknown {
      return read(this);
    },
    set(this: Face, value: unknown): void {
      // lodash clears the tag to see what is under it, and would then take a queue apart.
      if (!isOfSubclass(this) || value === undefined) {
        throw new TypeError(`A queue's ${String(name)} cannot be set`);
      }
      const property = { value, writable: true, enumerable: true, configurable: true };
      Object.defineProperty(this, name, property);
    },
  };
}

/** The inside of a face, or of whatever wraps one. */
export function findInside(face: unknown): Inside | undefined {
  return ownInside(Object(face)) ?? Receiver.ask(face as Wrapper | undefined);
}

/** A hot call reads a private field of its own class first, which costs less. */
export function insideOf<Known extends Inside>(face: Face): Known {
  const inside = ownInside(face) ?? findInside(face);
  if (inside !== undefined) return inside as Known;
  throw new TypeError("This is no queue, but perhaps a deep copy of one. Use clone()");
}
