import { type Core, State } from "../core/core.ts";
import { allowUsing } from "../dispose.ts";
import type { EngineName } from "../engine/engine.ts";

type AnyCore = Pick<
  Core<unknown, unknown>,
  "state" | "size" | "engineName" | "preview" | "dispose"
>;
type Inspect = (value: unknown, options: object) => string;

/**
 * What every class shares. A class is a face over a private core, so nothing that copies, wraps,
 * freezes or extends a queue can reach its memory.
 */
export abstract class Collection {
  readonly #core: AnyCore;

  static {
    allowUsing(this.prototype);
  }

  protected constructor(core: AnyCore) {
    this.#core = core;
  }

  /** The class's name. Vue and lodash see by it that a queue is not theirs to wrap or copy. */
  abstract get [Symbol.toStringTag](): string;

  /** The number of entries. O(1). */
  abstract get size(): number;

  /** The same as `size`. */
  get length(): number {
    return this.size;
  }

  /** Which engine does this queue's work once it is large or busy. */
  get engine(): EngineName {
    return this.#core.engineName;
  }

  /** Whether there are no entries. O(1). */
  isEmpty(): boolean {
    return this.size === 0;
  }

  /** Gives the memory back now; later use throws. Optional: garbage collection does it too. */
  dispose(): void {
    this.#core.dispose();
  }

  /** The same as `dispose()`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Node passes its `inspect` third, and chai passes its own among the options. */
  protected [/* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom")](
    depth: number | null,
    options?: { inspect?: Inspect },
    inspect: Inspect | undefined = options?.inspect,
  ): string {
    const tag = this[Symbol.toStringTag];
    const isSubclass = !Object.hasOwn(Object.getPrototypeOf(this), Symbol.toStringTag);
    const name = isSubclass ? this.constructor.name || tag : tag;
    if (!(#core in (this as object))) return tag;
    const core = this.#core;
    if (core.state === State.Disposed) return `${name} (disposed)`;
    // Items may refer back to the queue, so the depth must run out.
    const left = Math.min(depth ?? 4, 4);
    if (left < 0 || inspect === undefined) return `${name}(${core.size})`;
    const [shown, hidden] = core.preview();
    const text = inspect(shown, { ...options, depth: left });
    return `${name}(${core.size}) ${text}${hidden > 0 ? ` and ${hidden} more` : ""}`;
  }
}

/**
 * A face for a cloned core, of the same class as `original`. A subclass's constructor could lose
 * the core, so only that of our own class `Face` is run, and public fields are copied instead.
 */
export function faceLike<Queue extends object>(
  original: Queue,
  Face: new (...args: never[]) => unknown,
  core: object,
): Queue {
  return Object.assign(Reflect.construct(Face, [core], original.constructor), original);
}
