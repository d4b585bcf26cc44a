// Lets other code wrap, copy or compare a public class, whose state is private.

/** The private object that does the work of a public class. */
export interface Implementation {
  /** A fresh copy of all that tells two queues apart. It never throws for a disposed one. */
  contents(): unknown;
  /** What iteration gives at this index. */
  at(index: number): unknown;
}

/** The one property of an instance, and the static one of its class. No subclass would choose it. */
export const OWN_NAME = "wasm-pqueue";

let ownImplementation: (instance: object) => Implementation | undefined;

/** Receives an implementation. That is not returned, since a wrapper would wrap it too. */
class Receiver {
  #received: Implementation | undefined;

  static give(receiver: Receiver, implementation: Implementation): void {
    // Another copy of the package gets nothing.
    if (receiver && #received in receiver) receiver.#received = implementation;
  }

  static ask(instance: Wrapper | undefined): Implementation | undefined {
    const receiver = new Receiver();
    instance?.[OWN_NAME]?.reveal?.(receiver);
    return receiver.#received;
  }
}

/**
 * What that property holds, behind a `Proxy`. To a deep comparison it shows the entries, to a wrapper
 * it gives the way back to the implementation, and `structuredClone` refuses it. Its own properties are
 * added only once somebody looks, which keeps a new queue cheap.
 */
class EntriesView {
  readonly #implementation: Implementation;

  constructor(implementation: Implementation) {
    this.#implementation = implementation;
  }

  static filledIn(view: EntriesView): EntriesView {
    if (Object.hasOwn(view, "reveal")) return view;
    const implementation = view.#implementation;
    return Object.defineProperties(view, {
      entries: { enumerable: true, get: () => implementation.contents() },
      reveal: { value: (receiver: Receiver) => Receiver.give(receiver, implementation) },
    });
  }

  /** A class with no JSON of its own stays `{}`. */
  toJSON(): undefined {}
}

const FILL_IN_ON_ACCESS: ProxyHandler<EntriesView> = {
  get: (target, key) => Reflect.get(EntriesView.filledIn(target), key),
  has: (target, key) => key in EntriesView.filledIn(target),
  ownKeys: (target) => Reflect.ownKeys(EntriesView.filledIn(target)),
  getOwnPropertyDescriptor: (target, key) =>
    Reflect.getOwnPropertyDescriptor(EntriesView.filledIn(target), key),
  preventExtensions: (target) => Reflect.preventExtensions(EntriesView.filledIn(target)),
};

function indexOf(key: string | symbol): number | undefined {
  return typeof key === "string" && `${+key >>> 0}` === key ? +key : undefined;
}

/** Libraries that see a `length` read by index. Only a name that no class has comes this far. */
const BY_INDEX: ProxyHandler<object> = {
  get(target, key, instance) {
    const index = indexOf(key);
    return index === undefined
      ? Reflect.get(target, key, instance)
      : findImplementation(instance)?.at(index);
  },
};

/** An interface, so that a subclass may have either a field or an accessor of these names. */
export interface PublicClass {
  /** The same as `size`. */
  readonly length: number;
  /** The class's name. Vue and lodash see by it that a queue is not theirs to wrap or copy. */
  readonly [Symbol.toStringTag]: string;
}

/**
 * The base of the public classes. Nothing that copies, wraps, freezes or extends a queue can reach
 * its implementation, and so the memory that queues share.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block defines those members
export abstract class PublicClass {
  readonly #implementation: Implementation;

  static {
    ownImplementation = (instance) =>
      #implementation in instance ? (instance as PublicClass).#implementation : undefined;
    Object.setPrototypeOf(this.prototype, new Proxy({}, BY_INDEX));
    Object.defineProperties(this.prototype, {
      // An assignment that finds its name here need not ask the proxy.
      [OWN_NAME]: { writable: true },
      length: shadowable("length", (instance) => instance.size),
      [Symbol.toStringTag]: shadowable(
        Symbol.toStringTag,
        (instance) => classOf(instance)[OWN_NAME],
      ),
    });
  }

  protected constructor(implementation: Implementation) {
    this.#implementation = implementation;
    (this as Wrapper)[OWN_NAME] = new Proxy(
      new EntriesView(implementation),
      FILL_IN_ON_ACCESS,
    ) as never;
  }

  /** The number of entries. O(1). */
  abstract get size(): number;
}

type Wrapper = { [OWN_NAME]?: { reveal?(receiver: Receiver): void } };

function classOf(instance: object): { [OWN_NAME]: string } {
  return instance.constructor as never;
}

export function isOfSubclass(instance: object): boolean {
  return !Object.hasOwn(classOf(instance), OWN_NAME);
}

/** Read-only, but a subclass may take the name for itself. */
function shadowable(
  name: string | symbol,
  read: (instance: PublicClass) => unknown,
): PropertyDescriptor {
  return {
    configurable: true,
    get(this: PublicClass): unknown {
      return read(this);
    },
    set(this: PublicClass, value: unknown): void {
      // lodash clears the tag to see what is under it, and would then take a queue apart.
      if (!isOfSubclass(this) || value === undefined) {
        throw new TypeError(`A queue's ${String(name)} cannot be set`);
      }
      const property = { value, writable: true, enumerable: true, configurable: true };
      Object.defineProperty(this, name, property);
    },
  };
}

/** The implementation of an instance, or of whatever wraps one. */
export function findImplementation(instance: unknown): Implementation | undefined {
  return ownImplementation(Object(instance)) ?? Receiver.ask(instance as Wrapper | undefined);
}

/**
 * A hot call reads a private field of its own class first, which costs less. That field needs an
 * initialiser: one that a constructor sets holds `undefined` first, so V8 checks its class at every read.
 */
export function implementationOf<Known extends Implementation>(instance: PublicClass): Known {
  const implementation = ownImplementation(instance) ?? findImplementation(instance);
  if (implementation !== undefined) return implementation as Known;
  throw new TypeError("This is no queue, but perhaps a deep copy of one. Use clone()");
}
