import { describe, expect, test } from "vitest";
import { fill, labelled, PLAIN_VARIANTS } from "./support/variants.ts";

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, { create }) => {
  test("a run sees what it pushes, stops at its horizon, and goes on later", () => {
    const events = fill(create({ order: "min" }), [["tick", 0]]);
    const times = [];
    const runTo = (horizon) => {
      for (const [event, time] of events.drainUntil(horizon)) {
        times.push(time);
        events.push(event, time + 2.5);
      }
    };
    runTo(100);
    expect([times.length, events.peekScore()]).toEqual([41, 102.5]);
    runTo(200);
    expect([times.length, times.at(-1), events.size]).toEqual([81, 200, 1]);
  });

  test("a bad score is refused at the call, and an empty queue yields nothing", () => {
    const queue = create();
    expect([...queue.drainUntil(0)]).toEqual([]);
    queue.push("a", 1);
    expect(() => queue.drainUntil(NaN)).toThrow(RangeError);
    expect(() => queue.drainUntil()).toThrow(TypeError);
    expect(queue.size).toBe(1);
  });
});
