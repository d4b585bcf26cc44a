// Runs each recipe from the page's own text, and then goes on using what it made, as its reader would.

import { transformSync } from "esbuild";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import * as ours from "../../src/index.ts";
import { readPage, samplesOf } from "./support/markdown.ts";

const PAGE = "docs/recipes.md";
const lines = readPage(PAGE).split("\n");
const described = [];

/** Gives what the recipe logs, and a live view of each of its top-level names. */
function load(heading) {
  const start = lines.indexOf(`## ${heading}`);
  const { code } = samplesOf(PAGE).find(({ line }) => line > start);
  const names = Array.from(code.matchAll(/^(?:const|let|class|function\*?) (\w+)/gm), (m) => m[1]);
  const getters = names.map((name) => `get ${name}() { return ${name}; }`);
  const script = transformSync(code, { loader: "ts", format: "cjs" }).code;
  const logged = [];
  const run = new Function("require", "console", `${script}; return { ${getters} };`);
  const made = run(() => ours, { log: (value) => logged.push(value) });
  return Object.assign(made, { logged });
}

function recipe(heading, tests) {
  described.push(`## ${heading}`);
  describe(heading, () => tests(() => load(heading)));
}

recipe("Event simulation", (start) => {
  test("a run in many short frames loses no event", () => {
    const made = start();
    for (let frame = 1; frame <= 400; frame++) made.runUntil(200 + frame / 4);
    expect([made.ticks, made.events.size, made.events.peekScore()]).toEqual([121, 1, 302.5]);
  });

  test("an empty queue runs nothing, and can be started again", () => {
    const made = start();
    made.events.clear();
    made.runUntil(300);
    expect(made.ticks).toBe(81);
    made.events.push(made.tick, 300);
    made.runUntil(305);
    expect(made.ticks).toBe(84);
  });
});

recipe("Cancellable events", (start) => {
  /** Events that cancel, move and schedule each other. */
  function play(stops) {
    const sim = new (start().Simulation)();
    const log = [];
    const handles = [];
    const add = (id, delay) => {
      handles[id] = sim.schedule(delay, () => {
        log.push([id, sim.now]);
        if (id % 3 === 0) sim.cancel(handles[(id * 7) % 50]);
        else sim.reschedule(handles[(id * 11) % 50], id % 9);
        if (id % 2 === 0) add(id, 1 + (id % 13));
      });
    };
    for (let id = 0; id < 50; id++) add(id, id % 10);
    for (const end of stops) sim.runUntil(end);
    return log;
  }

  test("stopping and resuming changes nothing", () => {
    const whole = play([200]);
    expect(whole.length).toBeGreaterThan(200);
    expect(play(Array.from({ length: 400 }, (_, index) => (index + 1) / 2))).toEqual(whole);
  });

  test("with no events the clock still moves, and an old handle touches no new event", () => {
    const { sim, timeout, log } = start();
    sim.runUntil(500);
    sim.schedule(10, () => log.push(sim.now));
    sim.reschedule(timeout, 1);
    sim.cancel(timeout);
    sim.runUntil(600);
    expect(log).toEqual(["answered at 45", 510]);
  });
});

recipe("A simulation with checkpoints", (start) => {
  test("a run that is restored at every step ends as one that ran straight through", () => {
    const { plant, resumed, Plant } = start();
    let restored = resumed;
    for (let time = 101; time <= 200; time++) {
      restored = Plant.restore(JSON.stringify(restored));
      restored.runUntil(time);
    }
    plant.runUntil(200);
    const stateOf = ({ seed, breakdowns, events }) => [seed, breakdowns, [...events]];
    expect(stateOf(restored)).toStrictEqual(stateOf(plant));
    expect(plant.breakdowns).toBeGreaterThan(50);
  });
});

recipe("Scheduler", (start) => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  test("one timer serves all, none is left on an empty queue, and a new deadline starts it again", () => {
    const { logged, expireIn } = start();
    expect(vi.getTimerCount()).toBe(1);
    vi.advanceTimersByTime(199);
    expect(logged).toEqual(["bob"]);
    vi.advanceTimersByTime(1);
    expect([logged, vi.getTimerCount()]).toEqual([["bob", "alice"], 0]);
    expireIn("dave", 5);
    vi.advanceTimersByTime(5);
    expect([logged.at(-1), vi.getTimerCount()]).toEqual(["dave", 0]);
  });

  test("cancelling the last deadline leaves no timer", () => {
    const { cancel } = start();
    for (const key of ["alice", "bob", "nobody"]) cancel(key);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("a deadline beyond the reach of setTimeout does not spin", () => {
    const { logged, expireIn } = start();
    vi.runAllTimers();
    const due = performance.now() + 2 ** 32;
    expireIn("far", 2 ** 32);
    for (let turn = 0; turn < 3; turn++) vi.advanceTimersToNextTimer();
    expect([logged.at(-1), performance.now()]).toEqual(["far", due]);
  });
});

recipe("Dijkstra", (start) => {
  test("it can be run again, from a node with no roads too", () => {
    const { distancesFrom, roads } = start();
    expect(Object.fromEntries(distancesFrom(1, roads))).toEqual({ 1: 0 });
    expect(Object.fromEntries(distancesFrom(0, roads))).toEqual({ 0: 0, 1: 5, 2: 2 });
  });

  test("it ends on a graph with cycles", () => {
    const ring = [0, 1, 2, 3].map((at) => [1, 3].map((by) => ({ to: (at + by) % 4, length: by })));
    expect([...start().distancesFrom(0, ring).values()]).toEqual([0, 1, 2, 3]);
  });
});

recipe("K-way merge", (start) => {
  test("no sources, and empty ones, give nothing", () => {
    const { merge } = start();
    expect([[...merge([], Number)], [...merge([[], []], Number)]]).toEqual([[], []]);
  });

  test("endless sources can be read a part at a time", () => {
    function* multiples(step) {
      for (let value = step; ; value += step) yield value;
    }
    const merged = start().merge([multiples(2), multiples(3)], Number);
    const take = () => Array.from({ length: 4 }, () => merged.next().value);
    expect([...take(), ...take()]).toEqual([2, 3, 4, 6, 6, 8, 9, 10]);
  });

  test("equal keys come in the order they were read", () => {
    const sources = [["1a", "1b"], ["1c"]];
    expect([...start().merge(sources, Number.parseFloat)]).toEqual(["1a", "1c", "1b"]);
  });
});

recipe("Top N", (start) => {
  test("the stream goes on after a read, and may be empty", () => {
    const { slowest } = start();
    slowest.push("/pay", 200);
    expect([...slowest.items()]).toEqual(["/search", "/pay"]);
    slowest.clear();
    expect([...slowest.items()]).toEqual([]);
  });
});

recipe("Nearest embeddings", (start) => {
  test("it finds the nearest of many directions, and all of too few", () => {
    const { nearest, embeddings } = start();
    const direction = (step) => [Math.cos(step / 2000), Math.sin(step / 2000)];
    const many = Float32Array.from(
      Array.from({ length: 12_000 }, (_, step) => direction(step)).flat(),
    );
    const found = nearest(many, Float32Array.from(direction(7000)), 11);
    expect([...found.sort()]).toEqual(Array.from({ length: 11 }, (_, at) => 6995 + at));
    expect([...nearest(embeddings, Float32Array.of(0, 1), 9)]).toEqual([1, 3, 2, 0]);
  });
});

recipe("Sliding median", (start) => {
  test("the window goes on sliding, and an empty one has no median", () => {
    const { recent } = start();
    recent.push(5);
    expect(recent.median()).toBe(11);
    recent.clear();
    expect(recent.median()).toBeUndefined();
  });
});

recipe("Latency over the last minute", (start) => {
  test("it holds only the last minute, and goes on after a quiet spell", () => {
    const { record, p99, latencies } = start();
    for (let request = 0; request < 5000; request++) record(request, 300_000 + 100 * request);
    expect(latencies.size).toBe(600);
    expect(p99(799_900)).toBeCloseTo(4400 + 0.99 * 599, 9);
    record(7, 1_000_000);
    expect([p99(1_000_000), latencies.size]).toEqual([7, 1]);
  });

  test("a refused latency leaves the two heaps in step", () => {
    const { record, latencies, expiries } = start();
    expect(() => record(Number.NaN, 300_000)).toThrow(RangeError);
    expect([latencies.size, expiries.size]).toEqual([0, 0]);
  });
});

recipe("Several sort keys", (start) => {
  test("the first key decides before the second, down to an empty queue", () => {
    const { tickets } = start();
    tickets.push("typo", [2, "accounts"]);
    expect([tickets.pop(), tickets.pop(), tickets.pop()]).toEqual(["disk full", "typo", undefined]);
  });
});

test("every recipe has its tests", () => {
  expect(described).toEqual(lines.filter((line) => line.startsWith("## ")));
});
