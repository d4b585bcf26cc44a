// Libraries that wrap, copy, compare or print whatever they are given.

import { inspect } from "node:util";
import chai from "chai4";
import { expect as jestExpect } from "expect";
import lodash from "lodash";
import { describe, expect, test } from "vitest";
import { isProxy, reactive, readonly, ref } from "vue";
import { outcome } from "../core/support/same.ts";
import {
  contentsOf,
  EVERY_CLASS_AND_ENGINE,
  holdsValues,
  labelled,
  range,
} from "../core/support/variants.ts";

describe.each(labelled(EVERY_CLASS_AND_ENGINE))("%s", (_label, { name, Class, create }) => {
  function holding(values, subject = create()) {
    for (const value of values) subject.push(value);
    return subject;
  }

  test.each([
    ["reactive", (subject) => reactive(subject)],
    ["a field of reactive state", (subject) => reactive({ subject }).subject],
    ["a ref", (subject) => ref(subject).value],
    ["readonly state", (subject) => readonly({ subject }).subject],
  ])("works in Vue as %s, and spoils no neighbour", (_what, wrap) => {
    const subject = wrap(create());
    expect(isProxy(subject)).toBe(false);
    holding(range(33), subject);
    const neighbour = holding(range(33, (i) => 100 + i));
    expect(contentsOf(subject)).toEqual(contentsOf(holding(range(33))));
    if (subject.pop) expect([subject.pop(), subject.pop()]).toEqual([32, 31]);
    expect(contentsOf(neighbour)).toEqual(contentsOf(holding(range(33, (i) => 100 + i))));
  });

  test("is whole after lodash's cloneDeep, whose copy works or throws TypeError", () => {
    const original = holding([1, 2, 3]);
    const before = contentsOf(original);
    const copy = lodash.cloneDeep(original);
    const seen = outcome(() => {
      const contents = contentsOf(copy);
      copy.popMany?.(3);
      copy.clear();
      holding([7, 8, 9], copy);
      return contents;
    });
    expect([before, { threw: "TypeError" }]).toContainEqual(seen);
    expect(contentsOf(original)).toEqual(before);
  });

  test("a failing chai 4 assertion is an assertion error", () => {
    expect(() => chai.expect(holding([1, 2])).to.equal(null)).toThrow(chai.AssertionError);
    expect(() => chai.expect({ queue: holding([1]) }).to.deep.equal({})).toThrow(
      chai.AssertionError,
    );
  });

  test("equals its clone for Jest", () => {
    const subject = holding([1, 3, 2]);
    jestExpect(subject.clone()).toEqual(subject);
    jestExpect(subject.clone()).toStrictEqual(subject);
  });

  // A MedianHeap or QuantileHeap has nothing for Jest to iterate.
  test.skipIf(holdsValues(Class))("differs for Jest from one with other entries", () => {
    jestExpect(holding([1, 3, 2])).not.toEqual(holding([1, 4, 2]));
  });

  test("shows its public name and size in console.log", () => {
    expect(inspect(holding([1, 3, 2]))).toMatch(new RegExp(`^${name}\\(3\\)`));
  });
});
