import type { Core } from "../core/core.ts";
import { Face, findInside, insideOf, OWN_NAME } from "../core/face.ts";
import { type Inspect, loggedEntries, loggedName } from "../core/log-line.ts";
import { allowUsing } from "../dispose.ts";
import { type EngineName, State } from "../engine/engine.ts";

type AnyCore = Core<unknown, unknown>;

/** What every class of this entry point shares. */
export abstract class Collection extends Face {
  static {
    allowUsing(this.prototype);
  }

  /** Which engine does this queue's work once it is large or busy. */
  get engine(): EngineName {
    return insideOf<AnyCore>(this).engineName;
  }

  /** Whether there are no entries. O(1). */
  isEmpty(): boolean {
    return this.size === 0;
  }

  /** An independent copy, with the same options, entries and order. O(n). */
  clone(): this {
    const core = insideOf<AnyCore>(this).clone();
    // A subclass's constructor could lose the core, so only that of the first public class runs.
    let Class = this.constructor;
    for (let link: object | null = this; link !== null; link = Object.getPrototypeOf(link)) {
      if (OWN_NAME in link.constructor) Class = link.constructor;
    }
    const face = Reflect.construct(Class, [core], this.constructor);
    return Object.assign(face, this, { [OWN_NAME]: face[OWN_NAME] });
  }

  /** Gives the memory back now; later use throws. Optional: garbage collection does it too. */
  dispose(): void {
    insideOf<AnyCore>(this).dispose();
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
    const core = findInside(this) as AnyCore | undefined;
    if (core === undefined) return this[Symbol.toStringTag];
    if (core.state === State.Disposed) return `${loggedName(this)} (disposed)`;
    const entries = loggedEntries(() => core.preview(), depth, options, inspect);
    return `${loggedName(this)}(${core.size})${entries}`;
  }
}
