import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Heap, PriorityQueue } from "wasm-pqueue";
import { AStar } from "../../examples/shortest-path/a-star.ts";
import { Dijkstra, sumOfDistances } from "../../examples/shortest-path/dijkstra.ts";
import { generateMap, generateScenarios } from "../../examples/shortest-path/generate-map.ts";
import { generateRoadGraph } from "../../examples/shortest-path/generate-roads.ts";
import { parseMap } from "../../examples/shortest-path/grid-map.ts";
import { readInput } from "../../examples/shortest-path/read-input.ts";
import { parseRoadGraph } from "../../examples/shortest-path/road-graph.ts";
import { parseScenarios } from "../../examples/shortest-path/scenarios.ts";
import { needData } from "../support/requirements.ts";

const dataFolder = needData();
const SAMPLE_STRIDE = 40;

const mapOf = (...rows) =>
  parseMap(`type octile\nheight ${rows.length}\nwidth ${rows[0].length}\nmap\n${rows.join("\n")}`);

function bellmanFord({ nodeCount, firstArc, targets, weights }, source) {
  const distances = new Float64Array(nodeCount).fill(Infinity);
  distances[source] = 0;
  for (let round = 0; round < nodeCount; round++) {
    for (let node = 0; node < nodeCount; node++) {
      for (let arc = firstArc[node]; arc < firstArc[node + 1]; arc++) {
        distances[targets[arc]] = Math.min(distances[targets[arc]], distances[node] + weights[arc]);
      }
    }
  }
  return distances;
}

test("the generators depend on their seed alone", () => {
  for (const generate of [
    (seed) => generateMap(40, seed),
    (seed) => generateScenarios(generateMap(40), 15, seed),
    (seed) => generateRoadGraph(10, seed),
  ]) {
    expect(generate(5)).toEqual(generate(5));
    expect(generate(5)).not.toEqual(generate(6));
  }
});

test("a map with no free cell has no scenarios", () => {
  expect(() => generateScenarios(mapOf("@"), 1)).toThrow("no free cell");
});

describe.each([
  ["Heap", "wasm", Heap],
  ["Heap", "js", Heap],
  ["PriorityQueue", "wasm", PriorityQueue],
  ["PriorityQueue", "js", PriorityQueue],
])("%s on %s", (_, engine, Queue) => {
  const frontier = (scores = "f64") => new Queue({ order: "min", items: "u32", scores, engine });

  function expectLengths(map, scenarios) {
    const [finder, queue] = [new AStar(map), frontier()];
    expect(scenarios.length).toBeGreaterThan(40);
    for (const { start, goal, length } of scenarios) {
      expect(Math.abs(finder.pathLength(queue, start, goal) - length)).toBeLessThan(1e-5);
    }
  }

  test.each([
    ["stays put", ["."], 0, 0, 0],
    ["takes a diagonal", ["..", ".."], 0, 3, Math.SQRT2],
    ["cuts no corner", [".@", ".."], 0, 3, 2],
    ["does not squeeze between walls", [".@", "@."], 0, 3, Infinity],
    ["does not wrap around the edge", [".@.", ".@."], 2, 3, Infinity],
  ])("A* %s", (_, rows, start, goal, length) => {
    expect(new AStar(mapOf(...rows)).pathLength(frontier(), start, goal)).toBe(length);
  });

  test("A* agrees with Bellman-Ford on a generated map", () => {
    const map = generateMap(96, 7);
    expectLengths(map, generateScenarios(map, 205));
  });

  test("Dijkstra agrees with Bellman-Ford on generated roads, and reaches every node", () => {
    const graph = generateRoadGraph(20, 3);
    const [finder, queue] = [new Dijkstra(graph), frontier("u32")];
    for (const source of [0, 137, 399]) {
      const distances = finder.distancesFrom(queue, source);
      expect(distances).toEqual(bellmanFord(graph, source));
      expect(distances).not.toContain(Infinity);
    }
  });

  test("Dijkstra follows one-way arcs, and leaves unreached nodes out of the sum", () => {
    const graph = parseRoadGraph("p sp 4 5\na 1 3 9\na 1 2 0\na 2 2 1\na 2 3 4\na 4 1 1");
    const distances = new Dijkstra(graph).distancesFrom(frontier("u32"), 0);
    expect([...distances]).toEqual([0, 0, 4, Infinity]);
    expect(sumOfDistances(distances)).toBe(4);
  });

  describe.skipIf(!dataFolder)("on real data", { timeout: 120_000 }, () => {
    test.each(["Berlin_0_512", "random512-10-0", "8room_000"])(
      "A* matches a sample of the published lengths of %s",
      (name) => {
        const rows = readInput(join(dataFolder, `${name}.map.scen`), parseScenarios);
        const sample = rows.filter((_, index) => index % SAMPLE_STRIDE === 1);
        expectLengths(readInput(join(dataFolder, `${name}.map`), parseMap), sample);
      },
    );

    test("Dijkstra gives the sum that other queues give on the roads of New York", () => {
      const graph = readInput(join(dataFolder, "USA-road-d.NY.gr.gz"), parseRoadGraph);
      const [finder, queue] = [new Dijkstra(graph), frontier("u32")];
      const sumFrom = (id) => sumOfDistances(finder.distancesFrom(queue, id - 1));
      expect(sumFrom(1) + sumFrom(100_000) + sumFrom(200_000)).toBe(419_211_686_791);
    });
  });
});
