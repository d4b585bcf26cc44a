// Where there is no Symbol.dispose, compilers lower `using` to Symbol.for("Symbol.dispose").

import { expect, test } from "vitest";
import { ENGINES, EVERY_CLASS } from "../core/support/variants.ts";
import { evaluateBundle } from "../support/evaluate-bundle.ts";

// The real one cannot be deleted, so the bundle gets a Symbol that lacks it.
const OldSymbol = (description) => Symbol(description);
for (const key of Object.getOwnPropertyNames(Symbol)) {
  if (!(key in OldSymbol) && !/dispose/i.test(key)) OldSymbol[key] = Symbol[key];
}

const library = evaluateBundle(
  `export * from "./src/index.ts";
  export { AsyncQueue } from "./src/async/index.ts";
  export { SharedQueue } from "./src/shared/index.ts";
  export function use(subject) {
    using scoped = subject;
    scoped.push(1);
  }`,
  { Symbol: OldSymbol },
);

test.each([
  ...EVERY_CLASS.flatMap(({ name, argumentsFor }) =>
    ENGINES.map((engine) => [name, argumentsFor({ engine })]),
  ),
  ["AsyncQueue", []],
  ["SharedQueue", [{ maxSize: 4 }]],
])("using disposes of a %s made with %j", (name, args) => {
  const subject = new library[name](...args);
  library.use(subject);
  expect(() => subject.push(2)).toThrow(/disposed/);
  expect("undefined" in subject).toBe(false);
});
