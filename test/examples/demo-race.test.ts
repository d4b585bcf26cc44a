import { describe, expect, test } from "vitest";
import { ENTRANTS } from "../../examples/demo/queues/entrants.ts";
import { fold } from "../../examples/demo/race/fingerprint.ts";
import { Race } from "../../examples/demo/race/race.ts";
import { Runner } from "../../examples/demo/race/runner.ts";
import { standingsOf } from "../../examples/demo/race/standings.ts";
import { judge } from "../../examples/demo/race/verdict.ts";
import { Spirals } from "../../examples/demo/scene/spirals.ts";
import { seededRandom } from "../../examples/random.ts";

const SCENE = { columns: 40, rows: 25, seed: 1 };
const FINE_CLOCK = 1e-9;
const NAMES = ["ours", "theirs"];

/** Finds the earliest cell by looking at all of them. */
function plainQueue() {
  const times = new Map();
  return {
    push: (cell, time) => times.set(cell, time),
    peek: () => [...times].reduce((a, b) => (b[1] < a[1] ? b : a), [undefined, Infinity])[0],
  };
}

describe.each(Object.entries(ENTRANTS))("%s", (_name, create) => {
  test.each([1, 2, 5, 6, 200])("gives the earliest of %d cells as their times move", (count) => {
    const [queue, model, random] = [create(count), plainQueue(), seededRandom(count)];
    expect(queue.peek()).toBeUndefined();
    for (let step = 0; step < 3000; step++) {
      const cell = step % 3 === 2 ? model.peek() : Math.floor(random() * count);
      const time = random();
      queue.push(cell, time);
      model.push(cell, time);
      expect(queue.peek()).toBe(model.peek());
    }
  });

  test("runs a scene in stretches as a plain search runs it at once", () => {
    const scene = { columns: 16, rows: 10, seed: 3 };
    const [spirals, model] = [new Spirals(scene, create(160)), new Spirals(scene, plainQueue())];
    const events = [];
    for (let stretch = 1; stretch <= 100; stretch++) events.push(...spirals.advance(stretch * 1e6));
    expect(events.length).toBeGreaterThan(2000);
    expect(events).toEqual([...model.advance(1e8)]);
    expect(spirals.colours).toEqual(model.colours);
    expect(spirals.dueTimes).toEqual(model.dueTimes);
  });
});

test("no two cells are ever due in the same moment, or in the past", () => {
  const spirals = new Spirals(
    { columns: 160, rows: 100, seed: 1 },
    ENTRANTS["binary heap"](16_000),
  );
  for (const time of [0, 1e6, 2e7]) {
    spirals.advance(time);
    expect(new Set(spirals.dueTimes).size).toBe(16_000);
    expect(Math.min(...spirals.dueTimes)).toBeGreaterThan(time);
  }
});

test("the hash tells apart order, length and the last bit of a time", () => {
  const lists = [[], [0], [0, 0], [1, 2], [2, 1]].map((list) => Uint32Array.from(list));
  const times = [Float64Array.of(1), Float64Array.of(1 + Number.EPSILON)];
  expect(new Set([...lists, ...times].map((values) => fold(0, values))).size).toBe(7);
});

/** A real run that reports a set time for each frame. */
function paced(milliseconds, entrant?, scene = SCENE) {
  const runner = new Runner({ scene, entrant });
  return { runFrame: (order) => ({ ...runner.runFrame(order), milliseconds }) };
}

const raceOf = (sources, frameCount = 60) =>
  new Race(
    sources.map((source, lane) => ({ source, draw: () => 0.5 + lane })),
    paced(2),
    frameCount,
  );

async function finish(race) {
  while (!race.isOver) await race.advance();
  return standingsOf(race, FINE_CLOCK);
}

describe("a race", () => {
  test.each([
    { times: [5, 10], frames: [40, 20] },
    { times: [10, 5], frames: [20, 40] },
  ])("gives equal time to lanes whose frames take $times ms", async ({ times, frames }) => {
    const race = raceOf([paced(times[0], "wasm-pqueue"), paced(times[1], "flatqueue")]);
    for (let turn = 0; turn < 40; turn++) await race.advance();
    expect([race.framesRun(0), race.framesRun(1)]).toEqual(frames);
    expect(standingsOf(race, FINE_CLOCK)).toMatchObject({ frames: 20, isSameResult: true });
  });

  test("charges the queue with what the run without one saves", async () => {
    const standings = await finish(raceOf([paced(4, "wasm-pqueue"), paced(9, "4-way heap")]));
    expect(standings).toMatchObject({ frames: 60, isSameResult: true });
    expect(standings.events).toBeGreaterThan(1000);
    expect(standings.costs).toEqual([
      { queue: 2, rules: 2, drawing: 1, whole: 5 },
      { queue: 7, rules: 2, drawing: 1, whole: 10 },
    ]);
  });

  test("notices a lane that ran another scene", async () => {
    const different = paced(4, "binary heap", { ...SCENE, seed: 2 });
    const standings = await finish(raceOf([paced(4, "wasm-pqueue"), different]));
    expect(standings.isSameResult).toBe(false);
    expect(standings.fingerprints[0]).not.toBe(standings.fingerprints[1]);
  });

  test("hashes the cells' final state as well as the events", () => {
    const [open, closed] = [false, true].map((isLast) =>
      paced(1, "flatqueue").runFrame({ isLast }),
    );
    expect(closed.events).toEqual(open.events);
    expect(closed.fingerprint).not.toBe(open.fingerprint);
  });

  test("withholds times until there is enough work for a coarse clock", async () => {
    const race = raceOf([paced(4, "wasm-pqueue"), paced(4, "flatqueue")]);
    for (let turn = 0; turn < 22; turn++) await race.advance();
    expect(standingsOf(race, FINE_CLOCK).costs).toHaveLength(2);
    expect(standingsOf(race, 1).costs).toBeUndefined();
    await finish(race);
    expect(standingsOf(race, 1).costs).toHaveLength(2);
  });
});

describe("the verdict", () => {
  /** The verdict after each turn of a race whose frames each have so many events. */
  async function verdictsOf(eventsPerFrame, timeOfFrame) {
    const result = { events: new Uint32Array(eventsPerFrame), fingerprint: 0 };
    const source = (time) => {
      let frame = 0;
      return { runFrame: () => ({ ...result, milliseconds: time(frame++) }) };
    };
    const lanes = [timeOfFrame, () => 10].map((time) => ({ source: source(time), draw: () => 0 }));
    const race = new Race(
      lanes,
      source(() => 1),
      100,
    );
    const verdicts = [];
    while (!race.isOver) {
      await race.advance();
      const standings = standingsOf(race, FINE_CLOCK);
      verdicts.push({ ...standings, ...judge(NAMES, standings, "whole", verdicts.at(-1)) });
    }
    return verdicts;
  }

  const verdictOn = (times, previous?) =>
    judge(NAMES, { canJudge: true, costs: times.map((whole) => ({ whole })) }, "whole", previous);

  test.each([
    [[2, 5], "ours is 2.5× as fast", 0],
    [[5, 2], "theirs is 2.5× as fast", 1],
    [[1, 1.08], "about level", undefined],
    [[0, 0], "about level", undefined],
    [[1, 0], "theirs is faster", 1],
  ])("on times of %j is: %s", (times, text, winner) => {
    expect(verdictOn(times)).toEqual({ text, winner });
  });

  test.each([
    { eventsPerFrame: 10_000, frames: 50 },
    { eventsPerFrame: 100_000, frames: 20 },
  ])("waits $frames frames of $eventsPerFrame events", async ({ eventsPerFrame, frames }) => {
    const verdicts = await verdictsOf(eventsPerFrame, () => 20);
    expect(verdicts[0]).toMatchObject({ text: "too early to say", costs: undefined });
    expect(verdicts.find(({ winner }) => winner !== undefined)).toMatchObject({
      frames,
      winner: 1,
    });
  });

  test("on a small race comes once, at the end, though the lead changes", async () => {
    const verdicts = await verdictsOf(200, (frame) => (frame < 30 ? 15 : 2));
    expect(verdicts.pop().text).toBe("ours is 1.7× as fast");
    expect(new Set(verdicts.map(({ text }) => text))).toEqual(new Set(["too early to say"]));
  });

  test("keeps a winner whose lead hovers around 10%, but not one that has lost it", () => {
    let verdict = verdictOn([1, 1.11]);
    for (const time of [1.09, 1.11, 1.06]) {
      verdict = verdictOn([1, time], verdict);
      expect(verdict).toEqual({ text: "ours is 1.1× as fast", winner: 0 });
    }
    expect(verdictOn([1, 1.04], verdict).text).toBe("about level");
    expect(verdictOn([1.08, 1], verdict).text).toBe("about level");
  });

  test("is withheld if the clock could not time the race", () => {
    expect(judge(NAMES, { canJudge: true }, "queue")).toEqual({ text: "too brief for this clock" });
  });
});
