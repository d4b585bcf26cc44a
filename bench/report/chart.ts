import { median, type Result, resultsOf } from "../results.ts";
import { OUR_JS, OURS, type Scenario, type Suite } from "../suite.ts";
import { formatFigure } from "./table.ts";

export const CHARTED_SUITE = "heap-u32-drain";

/** From this width, labels stand beside their lines. A narrower chart lists them below. */
const WIDE_FROM = 600;
const LAYOUTS = {
  wide: { margin: 24, left: 64, rightGap: 240, top: 80, bottom: 348 },
  narrow: { margin: 12, left: 56, rightGap: 28, top: 84, bottom: 320 },
};
const AXIS_HEIGHT = 52;
const LABEL_GAP = 16;
/** Outlines around a point, as SVG paths. */
const MARKERS = {
  circle: "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  square: "m-3.5-3.5h7v7h-7z",
  diamond: "m0-5l5 5l-5 5l-5-5z",
  up: "m0-5l4.5 8h-9z",
  down: "m0 5l4.5-8h-9z",
};

interface Look {
  readonly colour: string;
  readonly marker: keyof typeof MARKERS;
  /** A hollow marker and a dashed line. */
  readonly isOpen?: boolean;
}

/** By package. Each differs in shape too, for readers who cannot tell the colours apart. */
const LOOKS: Record<string, Look> = {
  [OURS]: { colour: "#1d4ed8", marker: "circle" },
  [OUR_JS]: { colour: "#4682c8", marker: "circle", isOpen: true },
  flatqueue: { colour: "#c2410c", marker: "square" },
  heapify: { colour: "#15803d", marker: "diamond" },
  fastpriorityqueue: { colour: "#7e22ce", marker: "up" },
  tinyqueue: { colour: "#db2777", marker: "square", isOpen: true },
  "heap-js": { colour: "#a16207", marker: "diamond", isOpen: true },
  mnemonist: { colour: "#111827", marker: "up", isOpen: true },
  "indexed 4-way heap": { colour: "#7e22ce", marker: "diamond" },
  "@tyriar/fibonacci-heap": { colour: "#0f766e", marker: "down" },
};
const UNLISTED_LOOK: Look = { colour: "#737c8a", marker: "down", isOpen: true };

interface Series {
  readonly name: string;
  /** In order of size. Every series ends at the same size. */
  readonly points: { size: number; cost: number }[];
}

function logScale(low: number, high: number, from: number, to: number): (value: number) => number {
  return (value) => Math.round(from + ((to - from) * Math.log(value / low)) / Math.log(high / low));
}

function text(x: number, y: number, content: string, attributes: string = ""): string {
  return `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;
}

/** What follows a comma in a name says how the package is used. */
function lookOf(name: string): Look {
  return LOOKS[name] ?? LOOKS[name.split(",")[0]] ?? UNLISTED_LOOK;
}

function mark(x: number, y: number, { colour, marker, isOpen }: Look): string {
  return `<path d="M${x} ${y}${MARKERS[marker]}" fill="${isOpen ? "#fff" : colour}" stroke="${colour}"/>`;
}

/** Round values, 1, 2 and 5 to a decade, that enclose all costs. */
function costTicks(costs: number[]): number[] {
  const ticks = [0.1, 1, 10, 100, 1000, 10_000].flatMap((decade) => [
    decade,
    2 * decade,
    5 * decade,
  ]);
  const first = ticks.findLastIndex((tick) => tick <= Math.min(20, ...costs));
  return ticks.slice(first, ticks.findIndex((tick) => tick >= Math.max(100, ...costs)) + 1);
}

/** Times compare only at one size, so an unfinished run is ranked at its last complete size. */
function comparedScenario(suite: Suite, results: readonly Result[]): Scenario {
  const counts = suite.scenarios.map((scenario) => resultsOf(results, suite, scenario).length);
  return suite.scenarios[counts.lastIndexOf(Math.max(...counts))];
}

function seriesOf(suite: Suite, results: readonly Result[], last: Scenario): Series[] {
  const scenarios = suite.scenarios.filter(({ size }) => size <= last.size);
  const points = scenarios.flatMap((scenario) =>
    resultsOf(results, suite, scenario).map(({ contender, rounds }) => ({
      contender,
      size: scenario.size,
      cost: median(rounds),
    })),
  );
  return resultsOf(results, suite, last).map(({ contender: name }) => ({
    name,
    points: points.filter(({ contender }) => contender === name),
  }));
}

/** Cost against size, on logarithmic axes, as SVG markup that is `width` pixels wide. */
export function drawChart(
  suite: Suite,
  results: readonly Result[],
  runtime: string,
  width: number = 800,
): string {
  const isWide = width >= WIDE_FROM;
  const { margin, rightGap, ...edges } = LAYOUTS[isWide ? "wide" : "narrow"];
  const plot = { ...edges, right: width - rightGap };
  const compared = comparedScenario(suite, results);
  const sizes = suite.scenarios.map(({ size }) => size);
  const lastCost = ({ points }: Series): number => points[points.length - 1].cost;
  const series = seriesOf(suite, results, compared).sort((a, b) => lastCost(b) - lastCost(a));
  const ticks = costTicks(series.flatMap(({ points }) => points.map(({ cost }) => cost)));
  const x = logScale(sizes[0], sizes[sizes.length - 1], plot.left + 16, plot.right);
  const y = logScale(ticks[0], ticks[ticks.length - 1], plot.bottom, plot.top);

  const labelX = isWide ? plot.right + 22 : margin + 6;
  let labelY = isWide ? plot.top - 12 : plot.bottom + AXIS_HEIGHT + LABEL_GAP;
  const heading = text(labelX - 5, labelY, `At ${compared.label} entries`, 'font-weight="600"');
  const lines = series.map((line) => {
    const look = lookOf(line.name);
    const { colour } = look;
    const dashes = look.isOpen ? ' stroke-dasharray="5 3"' : "";
    const weight = line.name === OURS ? 3 : 1.5;
    const path = line.points.map(({ size, cost }) => `${x(size)},${y(cost)}`).join(" ");
    labelY = Math.max(y(lastCost(line)) + 4, labelY + LABEL_GAP);
    const label = `${formatFigure(lastCost(line))} ${line.name}`;
    return [
      `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="${weight}"${dashes}/>`,
      ...line.points.map(({ size, cost }) => mark(x(size), y(cost), look)),
      mark(labelX, labelY - 4, look),
      text(
        labelX + 10,
        labelY,
        label,
        `fill="${colour}" font-weight="${line.name === OURS ? 600 : 400}"`,
      ),
    ];
  });
  const height = Math.max(plot.bottom + AXIS_HEIGHT, labelY + LABEL_GAP);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#374151">`,
    `<title>${suite.title}</title>`,
    `<rect width="${width}" height="${height}" rx="8" fill="#fff"/>`,
    text(
      margin,
      30,
      suite.title,
      `font-size="${isWide ? 16 : 13}" font-weight="600" fill="#111827"`,
    ),
    text(margin, 50, `${suite.unit}, lower is better${isWide ? `; ${runtime}` : ""}`),
    ...(isWide ? [] : [text(margin, 66, runtime)]),
    ...ticks.flatMap((tick) => [
      `<path d="M${plot.left} ${y(tick)}H${plot.right}" stroke="#e5e7eb"/>`,
      text(plot.left - 8, y(tick) + 4, formatFigure(tick), 'text-anchor="end"'),
    ]),
    ...suite.scenarios.map(({ size, label }) =>
      text(
        x(size),
        plot.bottom + 20,
        isWide ? label : size.toLocaleString("en-US", { notation: "compact" }),
        'text-anchor="middle"',
      ),
    ),
    text((plot.left + plot.right) / 2, plot.bottom + 40, "entries", 'text-anchor="middle"'),
    heading,
    ...lines.flat(),
    "</svg>\n",
  ].join("\n");
}
