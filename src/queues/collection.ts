import { allowUsing } from "../api/dispose.ts";
import {
  findImplementation,
  implementationOf,
  OWN_NAME,
  PublicClass,
} from "../api/public-class.ts";
import type { Core } from "../core/core.ts";
import { type Inspect, loggedEntries, loggedName } from "../core/log-line.ts";
import { type EngineName, State } from "../engine/engine.ts";

type AnyCore = Core<unknown, unknown>;

/** What every class of this entry point shares. */
export abstract class Collection extends PublicClass {
  static {
    allowUsing(this.prototype);
  }

  /** Which engine does this queue's work once it is large or busy. */
  get engine(): EngineName {
    return implementationOf<AnyCore>(this).engineName;
  }

  /** Whether there are no entries. O(1). */
  isEmpty(): boolean {
    return this.size === 0;
  }

  /** An independent copy, with the same options, entries and order. O(n). */
  clone(): this {
    const core = implementationOf<AnyCore>(this).clone();
    // A subclass's constructor could lose the core, so only that of the first public class runs.
    let Class = this.constructor;
    for (let link: object | null = this; link !== null; link = Object.getPrototypeOf(link)) {
      if (OWN_NAME in link.constructor) Class = link.constructor;
    }
    const instance = Reflect.construct(Class, [core], this.constructor);
    return Object.assign(instance, this, { [OWN_NAME]: instance[OWN_NAME] });
  }

  /** Gives the memory back now; later use throws. Optional: garbage collection does it too. */
  dispose(): void {
    implementationOf<AnyCore>(this).dispose();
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
    const core = findImplementation(this) as AnyCore | undefined;
    if (core === undefined) return this[Symbol.toStringTag];
    if (core.state === State.Disposed) return `${loggedName(this)} (disposed)`;
    const entries = loggedEntries(() => core.preview(), depth, options, inspect);
    return `${loggedName(this)}(${core.size})${entries}`;
  }
}
