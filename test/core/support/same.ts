import { expect } from "vitest";

/** Deep equality, with -0 apart from 0 and typed arrays apart from each other. */
function isSame(a, b) {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (a.constructor !== b.constructor) return false;
  if (a.length !== undefined) return a.length === b.length && a.every((x, i) => isSame(x, b[i]));
  const keys = Object.keys(b);
  // An empty object is an item, which has only its identity.
  if (keys.length === 0 || keys.length !== Object.keys(a).length) return false;
  return keys.every((key) => isSame(a[key], b[key]));
}

/** `toStrictEqual` for hot loops, where `expect` would take nearly all of the time. */
export function expectSame(actual, expected, context = "") {
  if (isSame(actual, expected)) return;
  expect(actual, context).toStrictEqual(expected);
  expect.fail(`${context}: an item was exchanged for a lookalike`);
}

/** What a call returns, or the name of what it throws. */
export function outcome(call) {
  try {
    return call();
  } catch (error) {
    return { threw: error.name };
  }
}
