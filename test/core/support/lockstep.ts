import { HandleModel } from "./handle-model.ts";
import { Model } from "./model.ts";
import { operationsOf } from "./operations.ts";
import { expectSame, outcome } from "./same.ts";

/** A queue and its model, which take the same operations and must give the same answers. */
export class Lockstep {
  constructor(variant, options = {}) {
    this.variant = variant;
    this.operations = operationsOf(variant);
    this.queue = variant.create(options);
    this.model = new (variant.addressable ? HandleModel : Model)(variant, options.maxSize);
    this.forgetHandles();
  }

  forgetHandles() {
    this.queueHandles = [];
    this.modelHandles = [];
  }

  run(name, input = {}) {
    const operation = this.operations[name];
    expectSame(
      outcome(() => operation(this.queue, input, this.variant, this.queueHandles)),
      outcome(() => operation(this.model, input, this.variant, this.modelHandles)),
      name,
    );
    expectSame(this.queue.size, this.model.size, `size after ${name}`);
  }

  /** Carries on with a clone, after emptying the original to show that they share nothing. */
  switchToClone() {
    const original = this.queue;
    this.queue = original.clone();
    expectSame(this.queue.equals(original), true, "a clone equals its original");
    expectSame([...original.drain()], this.model.list, "the original of a clone");
    original.dispose();
  }

  /** Compares everything that is left, by iterating and then by popping. */
  finish() {
    if (this.variant.addressable) this.run("readHandles");
    expectSame([...this.queue], this.model.list, "iteration");
    expectSame([...this.queue.unordered()].length, this.model.size, "unordered");
    expectSame([...this.queue.drain()], this.model.list, "drain");
    expectSame(this.queue.peekEntry(), undefined, "peek after drain");
    this.queue.dispose();
  }
}
