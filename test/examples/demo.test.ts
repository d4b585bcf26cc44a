import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Browser, launch, type Page } from "puppeteer-core";
import { createServer, type ViteDevServer } from "vite";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { CHROMIUM_ARGS } from "../support/chromium.ts";
import { launchFirefox } from "../support/firefox.ts";
import { needChromium, needFirefox } from "../support/requirements.ts";

const PATIENCE = { timeout: 100_000 };
const SMALL = "40x25";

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
    server: { host: "127.0.0.1", port: 0, watch: null, headers },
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
  async function open({ server = usualServer, width = 1100, isStill = true } = {}) {
    const [url] = server.resolvedUrls.local;
    errors = [];
    page = await browser.newPage();
    page.setDefaultTimeout(PATIENCE.timeout);
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) errors.push(request.url());
    });
    await page.setViewport({ width, height: 800 });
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
  const started = () => eventually(() => text("#agreement")).toMatch(/events$/);
  const finished = () => eventually(() => text("#race-status")).toMatch(/^Finished/);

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
    expect(await texts("#frame-verdict, #queue-verdict")).toEqual(twice(/fast|level/));
    expect(await workerCount()).toBe(0);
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
    await page.click("#pause");
    await eventually(raceMoves).toBe(true);
    await page.click("#pause");
    await eventually(raceMoves).toBe(false);
    await page.click("#restart");
    await started();
    expect(await text("#race-status")).toContain("the 1 of 360 frames");
    expect(await workerCount()).toBe(3);
  });

  it("races on the JS engine on a host with no WebAssembly and a coarse clock", async () => {
    await open({ server: await serve(STRICT_HOST) });
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    await choose("160x100");
    await page.click("#pause");
    await expectSameResult();
    expect(await texts(".engine")).toEqual(["JavaScript", "JavaScript"]);
    errors = errors.filter((error) => !/Content.Security.Policy/.test(error));
  });

  it("fits a phone's screen", async () => {
    await open({ width: 360 });
    const overflow = () =>
      page.$eval("html", ({ scrollWidth, clientWidth }) => scrollWidth - clientWidth);
    const heights = (selector) =>
      page.$$eval(selector, (all) => all.map((one) => one.getBoundingClientRect().height));
    expect(await overflow()).toBe(0);
    const controls = await heights(".controls :is(button, label)");
    expect(controls).toHaveLength(10);
    expect(Math.min(...controls)).toBeGreaterThanOrEqual(44);
    await page.click("#benchmark-link");
    await page.locator("#run-benchmark").click();
    await eventually(async () => (await heights("#chart text")).at(-1) ?? 0).toBeGreaterThan(11);
    expect(await overflow()).toBe(0);
  });

  it("the benchmark charts each workload and stops, while the race waits", async () => {
    await open();
    await page.click("#pause");
    await page.click("#benchmark-link");
    await eventually(raceMoves).toBe(false);
    for (const workload of ["rescheduling", "hold", "drain"]) {
      await choose(workload);
      expect(await text("#benchmark-status")).toBe("Not run yet");
      await page.click("#run-benchmark");
      await eventually(() => text("#benchmark-status")).toMatch(/^[1-9]\d* of \d+ measured$/);
      expect(await text("#chart title")).toContain(workload);
      await page.click("#run-benchmark");
      await eventually(() => text("#benchmark-status")).toBe("Stopped");
    }
    await choose("hold");
    expect(await text("#chart title")).toContain("hold");
    expect(await workerCount()).toBe(3);
    await page.click("#race-link");
    await eventually(raceMoves).toBe(true);
  });
});
