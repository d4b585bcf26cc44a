import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Browser, launch, type Page } from "puppeteer-core";
import { createServer, type ViteDevServer } from "vite";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { planOf, WORKLOADS } from "../../examples/demo/workloads.ts";
import { CHROMIUM_ARGS } from "../support/chromium.ts";
import { launchFirefox } from "../support/firefox.ts";
import { needChromium, needFirefox } from "../support/requirements.ts";

const PATIENCE = { timeout: 100_000 };
const SMALL = "40x25";
const DESKTOP = { width: 1100, height: 800 };
const PHONE = { width: 320, height: 568 };
const ROTATED_PHONE = { width: 667, height: 375 };

/** Puppeteer drives both, since Playwright cannot drive an ordinary Firefox. */
const BROWSERS = [
  {
    name: "Chromium",
    path: needChromium(),
    // Without a sandbox, as Playwright starts it: containers seldom allow one.
    start: (executablePath) => launch({ executablePath, args: [...CHROMIUM_ARGS, "--no-sandbox"] }),
  },
  { name: "Firefox", path: needFirefox(), start: launchFirefox },
];

/** Headers that cost a page its fine clock and its WebAssembly. */
const STRICT_HOST = {
  "Cross-Origin-Opener-Policy": "unsafe-none",
  "Cross-Origin-Embedder-Policy": "unsafe-none",
  "Content-Security-Policy": "script-src 'self'",
};

const cleanUps: (() => unknown)[] = [];

async function serve(headers = {}): Promise<ViteDevServer> {
  // An empty cache, as in a fresh clone, where a dependency found late would reload the page.
  const cacheDir = mkdtempSync(join(tmpdir(), "demo-"));
  const server = await createServer({
    root: fileURLToPath(new URL("../../examples/demo", import.meta.url)),
    cacheDir,
    logLevel: "warn",
    // An edited file would reload the page. `watch: null` is lost when configs are merged.
    server: { host: "127.0.0.1", port: 0, watch: { ignored: () => true }, headers },
  });
  cleanUps.push(
    () => server.close(),
    () => rmSync(cacheDir, { recursive: true, force: true }),
  );
  return server.listen();
}

afterAll(async () => {
  for (const cleanUp of cleanUps) await cleanUp();
});

/** Runs in the page. Firefox cannot be told to prefer less motion while it runs. */
function preferLessMotion() {
  const { matchMedia } = window;
  window.matchMedia = (query) => matchMedia(query.includes("reduced-motion") ? "all" : query);
}

/** Runs in the page. */
function countWorkers() {
  const alive = new Set();
  window.workersAlive = alive;
  window.Worker = class extends Worker {
    constructor(...options) {
      super(...options);
      alive.add(this);
    }
    terminate() {
      alive.delete(this);
      super.terminate();
    }
  };
}

describe.for(BROWSERS)("the demo in $name", { timeout: 180_000 }, ({ path, start }) => {
  const it = test.skipIf(!path);
  let usualServer: ViteDevServer;
  let browser: Browser;
  let page: Page;
  let errors: string[];

  beforeAll(async () => {
    usualServer = await serve();
    browser = await start(path);
  });

  afterAll(() => browser?.close());

  afterEach(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });

  /** Opens the page as a visitor who wants less motion, so that a race waits for "Play". */
  async function open({ server = usualServer, screen = DESKTOP, isStill = true } = {}) {
    const [url] = server.resolvedUrls.local;
    errors = [];
    page = await browser.newPage();
    page.setDefaultTimeout(PATIENCE.timeout);
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) errors.push(request.url());
    });
    await page.setViewport(screen);
    await page.evaluateOnNewDocument(countWorkers);
    if (isStill) await page.evaluateOnNewDocument(preferLessMotion);
    await page.goto(url);
    await started();
  }

  const texts = (selector) => page.$$eval(selector, (all) => all.map((one) => one.textContent));
  const text = async (selector) => (await texts(selector))[0];
  const eventually = (read) => expect.poll(read, { ...PATIENCE, interval: 200 });
  const choose = (value) => page.click(`label:has([value="${value}"])`);
  const pictures = () => page.$$eval("canvas", (all) => all.map((canvas) => canvas.toDataURL()));
  const workerCount = () => page.evaluate(() => workersAlive.size);
  const started = () => eventually(() => text("#race-status")).toMatch(/frames$/);
  const finished = () => eventually(() => text("#race-status")).toMatch(/^Finished/);
  const verdicts = () => texts("#whole-verdict, #queue-verdict");
  const isDisabled = (selector) => page.$eval(selector, (one) => one.disabled);
  const benchmarkStatus = () => text("#benchmark-status");
  const measured = (count) =>
    eventually(async () => Number.parseInt(await benchmarkStatus(), 10)).toBeGreaterThanOrEqual(
      count,
    );
  const boxes = (selector) =>
    page.$$eval(selector, (all) => all.map((one) => one.getBoundingClientRect().toJSON()));
  const overflow = () =>
    page.$eval("html", ({ scrollWidth, clientWidth }) => scrollWidth - clientWidth);

  async function openBenchmark(options?) {
    await open(options);
    await page.click("#benchmark-link");
    await page.waitForSelector("#run-benchmark", { visible: true });
  }

  async function stopBenchmark() {
    await page.click("#stop-benchmark");
    await eventually(benchmarkStatus).toBe("Stopped");
  }

  /** Whether the race goes on, once any turn that was under way has ended. */
  async function raceMoves() {
    const placesAfterFrames = async () => {
      await page.evaluate(async () => {
        for (let frame = 0; frame < 20; frame++) await new Promise(requestAnimationFrame);
      });
      return `${await texts(".place")}`;
    };
    const before = await placesAfterFrames();
    return (await placesAfterFrames()) !== before;
  }

  async function expectSameResult() {
    await finished();
    expect(await text("#agreement")).toMatch(/^the same after [1-9][\d,]+ events$/);
    const [ours, theirs] = await texts(".fingerprint");
    expect(ours).toMatch(/^[\da-f]{8}$/);
    expect(theirs).toBe(ours);
    expect(new Set(await pictures()).size).toBe(1);
    return ours;
  }

  it("races by itself to the same result, and shows what a frame is spent on", async () => {
    await open({ isStill: false });
    const [early] = await pictures();
    await expectSameResult();
    expect((await pictures())[0]).not.toBe(early);
    expect(await texts(".name")).toEqual(["wasm-pqueue", "4-way heap"]);
    expect(await texts(".engine")).toEqual(["WebAssembly", "JavaScript"]);
    const twice = (pattern) => [expect.stringMatching(pattern), expect.stringMatching(pattern)];
    expect(await texts(".share")).toEqual(twice(/^\d+%$/));
    for (const part of ["whole", "queue", "rules", "drawing"]) {
      expect(await texts(`.${part}-time`)).toEqual(twice(/^[\d.]+ ms$/));
    }
    expect(await verdicts()).toEqual(twice(/fast|level/));
    const winner = (await text("#whole-verdict")).match(/^(.+) is /)?.[1];
    expect(await text(".winner .name")).toBe(winner);
    expect((await boxes(".badge")).filter(({ width }) => width > 0)).toHaveLength(winner ? 1 : 0);
    expect(await workerCount()).toBe(0);
    expect(await isDisabled("#pause")).toBe(true);
    await page.click("#restart");
    expect(await isDisabled("#pause")).toBe(false);
    expect(await texts(".winner")).toEqual([]);
  });

  it("the result depends on the scene, and not on the rival", async () => {
    await open();
    await choose(SMALL);
    await choose("binary heap");
    await page.click("#pause");
    const first = await expectSameResult();
    await choose("flatqueue");
    expect(await texts(".name")).toEqual(["wasm-pqueue", "flatqueue"]);
    expect(await expectSameResult()).toBe(first);
    await page.click("#new-scene");
    expect(await text("#seed")).toBe("2");
    expect(await expectSameResult()).not.toBe(first);
  });

  it("waits if the visitor wants less motion, then plays, pauses and restarts", async () => {
    await open();
    expect(await raceMoves()).toBe(false);
    expect(await verdicts()).toEqual(["too early to say", "too early to say"]);
    await page.click("#pause");
    await eventually(raceMoves).toBe(true);
    await page.click("#pause");
    await eventually(raceMoves).toBe(false);
    await page.click("#restart");
    await started();
    expect(await text("#race-status")).toContain("over 1 of 360 frames");
    expect(await verdicts()).toEqual(["too early to say", "too early to say"]);
    expect(await text("#agreement")).not.toContain("after 0 events");
    expect(await workerCount()).toBe(3);
  });

  it("gives one verdict at 1,000 cells, which agrees with the figures", async () => {
    await open();
    await choose(SMALL);
    await started();
    await page.$eval("#whole-verdict", (verdict) => {
      window.shown = new Set([verdict.textContent]);
      new MutationObserver(() => shown.add(verdict.textContent)).observe(verdict, {
        childList: true,
      });
    });
    await page.click("#pause");
    await finished();
    const verdict = await text("#whole-verdict");
    expect(await page.evaluate(() => [...shown])).toEqual(["too early to say", verdict]);

    const times = (await texts(".whole-time")).map(Number.parseFloat);
    const ratio = Math.max(...times) / Math.min(...times);
    const [, winner, stated] = verdict.match(/^(.+) is (.+)×/) ?? [];
    if (winner) {
      expect(winner).toBe((await texts(".name"))[times.indexOf(Math.min(...times))]);
      // The verdict is rounded to one decimal, and each figure to three digits.
      expect(Math.abs(stated - ratio)).toBeLessThan(0.05 + ratio / 100);
    } else if (verdict === "about level") expect(ratio).toBeLessThan(1.12);
    else expect(await texts(".whole-time")).toEqual(["–", "–"]);
  });

  it.for(["loaded again", "kept in memory"])(
    "agrees with its controls after Back, %s",
    async (how) => {
      await openBenchmark();
      await choose("hold");
      await page.click("#race-link");
      await page.waitForSelector("#rival", { visible: true });
      await choose(SMALL);
      await choose("flatqueue");
      await started();
      // Browsers do not keep a page that listens for "unload".
      if (how === "loaded again") await page.evaluate(() => addEventListener("unload", () => {}));
      await page.goto(new URL("?another-page#benchmark", page.url()).href);
      await page.evaluate(() => void setTimeout(() => history.back()));
      await eventually(() =>
        page.evaluate(() => document.readyState === "complete" && location.hash),
      ).toBe("#race");
      await started();

      const checked = (name) => page.$eval(`[name="${name}"]:checked`, ({ value }) => value);
      expect((await texts(".name"))[1]).toBe(await checked("rival"));
      expect(await page.$eval("canvas", ({ width, height }) => `${width}x${height}`)).toBe(
        await checked("size"),
      );
      await page.$eval("#benchmark-link", (link) => link.click());
      await eventually(() => text("#workload-meaning")).toBe(
        WORKLOADS[await checked("workload")].meaning,
      );
      // Vite's own connection is closed when the browser keeps the page in memory.
      errors = errors.filter((error) => !error.includes("ws://"));
    },
  );

  it("races on the JS engine on a host with no WebAssembly and a coarse clock", async () => {
    await open({ server: await serve(STRICT_HOST) });
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    await choose("160x100");
    await page.click("#pause");
    await expectSameResult();
    expect(await texts(".engine")).toEqual(["JavaScript", "JavaScript"]);
    errors = errors.filter((error) => !/Content.Security.Policy/.test(error));
  });

  it.for([PHONE, ROTATED_PHONE])("fits a phone of $width by $height", async (screen) => {
    await open({ screen });
    expect(await overflow()).toBe(0);
    const firstScreen = await boxes(".verdicts dd, .name");
    expect(firstScreen).toHaveLength(5);
    expect(Math.max(...firstScreen.map(({ bottom }) => bottom))).toBeLessThan(screen.height);
    const controls = await boxes(".controls :is(button, label)");
    expect(controls).toHaveLength(10);
    expect(Math.min(...controls.map(({ height }) => height))).toBeGreaterThanOrEqual(44);
  });

  it("draws the chart again when a phone is rotated, even while the race is shown", async () => {
    const scale = () => page.$eval("#chart svg", (svg) => svg.getScreenCTM()?.a).catch(() => 0);
    await openBenchmark({ screen: PHONE });
    await page.click("#run-benchmark");
    await measured(1);
    await stopBenchmark();
    for (const screen of [PHONE, ROTATED_PHONE]) {
      await page.setViewport(screen);
      await eventually(scale).toBeCloseTo(1, 1);
      expect(await overflow()).toBe(0);
    }
    await page.click("#race-link");
    await page.setViewport(PHONE);
    await page.click("#benchmark-link");
    await eventually(scale).toBeCloseTo(1, 1);
  });

  it("a stopped benchmark compares the queues at one size, and names it", async () => {
    const { scenarios } = planOf("rescheduling", "full").suite;
    const queueCount = Object.keys(scenarios[0].contenders).length;
    await openBenchmark();
    await choose("full");
    // Stopped from inside the page, so that exactly two queues have run at the second size.
    await page.$eval(
      "#benchmark-status",
      (status, count) => {
        const stop = () =>
          status.textContent.startsWith(`${count} of`) &&
          document.getElementById("stop-benchmark").click();
        new MutationObserver(stop).observe(status, { childList: true });
      },
      queueCount + 2,
    );
    await page.click("#run-benchmark");
    await eventually(benchmarkStatus).toBe("Stopped");
    expect((await texts("#chart text")).at(-queueCount - 1)).toBe("At 32 entries");
    const points = await page.$$eval("#chart polyline", (all) =>
      all.map((line) => line.points.length),
    );
    expect(points).toEqual(Array(queueCount).fill(1));
    expect(await workerCount()).toBe(3);
  });

  it("a double click starts a quick run, which estimates its length and finishes", async () => {
    await openBenchmark();
    expect(await texts("#length label")).toEqual([
      expect.stringMatching(/^Quick, about \d+ s$/),
      expect.stringMatching(/^Full, about \d+ (s|min)$/),
    ]);
    await page.click("#run-benchmark", { count: 2 });
    await eventually(benchmarkStatus).toMatch(/^\d+ of \d+ measured, about \d+ (s|min) left$/);
    await eventually(benchmarkStatus).toBe("Finished");
    expect(await texts("#chart text")).toContain("At 100,000 entries");
    expect([await isDisabled("#run-benchmark"), await isDisabled("#stop-benchmark")]).toEqual([
      false,
      true,
    ]);
    expect(await workerCount()).toBe(3);
  });

  it("the benchmark charts each workload and stops, while the race waits", async () => {
    await open();
    await page.click("#pause");
    await page.click("#benchmark-link");
    await eventually(raceMoves).toBe(false);
    for (const workload of ["rescheduling", "hold", "drain"]) {
      await choose(workload);
      expect(await benchmarkStatus()).toBe("Not run yet");
      await page.click("#run-benchmark");
      await measured(1);
      expect(await text("#chart title")).toContain(workload);
      await stopBenchmark();
    }
    await choose("hold");
    expect(await text("#chart title")).toContain("hold");
    expect(await workerCount()).toBe(3);
    await page.click("#race-link");
    await eventually(raceMoves).toBe(true);
  });
});
