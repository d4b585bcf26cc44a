import { runInNewContext } from "node:vm";

/** The least that a polyfill has, from another realm. Its listeners get no event. */
export const foreignSignal = () =>
  runInNewContext(`new (class {
    aborted = false;
    listeners = new Set();
    addEventListener(_type, listener) { this.listeners.add(listener); }
    removeEventListener(_type, listener) { this.listeners.delete(listener); }
    abort(fields) {
      Object.assign(this, fields, { aborted: true });
      for (const listener of this.listeners) listener();
    }
  })()`);
