import { describe, expect, test } from "vitest";
import { formatEstimate, timeLeft } from "../../bench/browser/estimate.ts";
import { drawChart } from "../../bench/report/chart.ts";
import { planOf, WORKLOADS } from "../../examples/demo/workloads.ts";

/** Results in the order of a run. Each costs more than the one before, so a cost names its cell. */
const resultsFor = (suite) =>
  suite.scenarios
    .flatMap(({ label, contenders }) =>
      Object.keys(contenders).map((contender) => ({ suite: suite.id, scenario: label, contender })),
    )
    .map((cell, index) => ({ ...cell, rounds: [50 + index] }));

describe.each(Object.keys(WORKLOADS))("the %s benchmark", (name) => {
  const [quick, full] = [planOf(name, "quick"), planOf(name, "full")];
  const { suite } = full;
  const results = resultsFor(suite);
  const queueCount = Object.keys(suite.scenarios[0].contenders).length;

  test("gives each queue a colour and a mark", () => {
    const svg = drawChart(suite, results, "a test");
    const marks = [...svg.matchAll(/<path d="M\d+ \d+(m[^"]+)" fill="(.+?)" stroke="(.+?)"/g)];
    const shapes = marks.map(([, outline, fill, colour]) => `${outline} ${fill === colour}`);
    expect(new Set(shapes).size).toBe(queueCount);
    expect(new Set(marks.map((mark) => mark[3])).size).toBe(queueCount);
  });

  test.each([296, 800])("ranks at one named size wherever it stops, %d px wide", (width) => {
    for (let done = 1; done <= results.length; done++) {
      const soFar = results.map((cell, index) => (index < done ? cell : { ...cell, rounds: [] }));
      const { label } = suite.scenarios[Math.max(0, Math.floor(done / queueCount) - 1)];
      const ranked = results.slice(0, done).filter(({ scenario }) => scenario === label);
      const svg = drawChart(suite, soFar, "a test", width);
      const texts = [...svg.matchAll(/<text x="\d+" y="(\d+)".*?>(.*?)</g)];
      expect(texts.slice(-ranked.length - 1).map((match) => match[2])).toEqual([
        `At ${label} entries`,
        ...ranked.toReversed().map(({ rounds, contender }) => `${rounds[0]} ${contender}`),
      ]);
      const [, height] = svg.match(`viewBox="0 0 ${width} (\\d+)"`);
      expect(Math.max(...texts.map((match) => Number(match[1])))).toBeLessThan(Number(height));
    }
  });

  test("has a quick run, without the largest size", () => {
    expect(quick.suite.scenarios).toEqual(suite.scenarios.slice(0, -1));
    expect(timeLeft(quick)).toBeLessThan(timeLeft(full) / 3);
  });

  test("scales the time left to the speed of the machine so far", () => {
    expect(timeLeft(full, 3, 4000)).toBeCloseTo(2 * timeLeft(full, 3, 2000));
    expect(timeLeft(full, results.length, 4000)).toBe(0);
  });
});

test.each([
  [1, "about 5 s"],
  [41_000, "about 45 s"],
  [100_000, "about 2 min"],
])("an estimate of %d ms reads as: %s", (milliseconds, text) => {
  expect(formatEstimate(milliseconds)).toBe(text);
});
