import { describe, expect, test } from "vitest";
import { EVERY_CLASS_AND_ENGINE, labelled, range } from "./support/variants.ts";

describe.each(labelled(EVERY_CLASS_AND_ENGINE))("%s", (_label, { name, Class, create }) => {
  test("length is the size, and cannot be set", () => {
    const subject = create();
    expect(subject.length).toBe(0);
    subject.push(-1);
    expect(subject.length).toBe(1);
    subject.pushMany(range(3000));
    // With an array, this would empty it.
    expect(() => {
      subject.length = 0;
    }).toThrow(TypeError);
    expect([subject.length, subject.size]).toEqual([3001, 3001]);
    subject.clear();
    expect(subject.length).toBe(0);
    subject.dispose();
    expect(() => subject.length).toThrow(/disposed/);
  });

  test("goes by its public name", () => {
    expect(Object.prototype.toString.call(create())).toBe(`[object ${name}]`);
    expect(Class.name).toBe(name);
  });
});
