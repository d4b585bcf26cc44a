import { readFileSync } from "node:fs";
import { join } from "node:path";
import { preview } from "vite";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { ROOT } from "../docs/support/markdown.ts";
import { launchChromium } from "../support/chromium.ts";
import { needChromium } from "../support/requirements.ts";
import { exercise, outcomeOn, USE_LOADED_KERNELS } from "./support/programs.ts";
import { node, writeFiles } from "./support/project.ts";

const project = inject("project");
const chromiumPath = needChromium();
const bundle = readFileSync(join(project, "node_modules/wasm-pqueue/dist/browser.js"), "utf8");

const PAGE = `<!doctype html><script type="module" src="./main.js"></script>`;
const SHOW = "(text) => { document.title = text; }";
const START_WORKER = `
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }) => (${SHOW})(data);`;
const START_WORKLET = `
  const context = new OfflineAudioContext(1, 128, 44100);
  await context.audioWorklet.addModule("./worklet.js");
  const node = new AudioWorkletNode(context, "queues");
  node.port.onmessage = ({ data }) => (${SHOW})(data);
  node.onprocessorerror = ({ message }) => reportError(new Error(message));
  node.connect(context.destination);
  await context.startRendering();`;
const ISOLATED = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

test("the browser bundle carries the loader's licence notice", () => {
  expect(bundle).toMatch(/^\/\*![\s\S]{0,200}@assemblyscript\/loader[\s\S]{0,200}Apache/);
  const notices = join(project, "node_modules/wasm-pqueue/dist/THIRD-PARTY-NOTICES.txt");
  expect(readFileSync(notices, "utf8")).toContain("Apache License");
});

describe.skipIf(!chromiumPath)("in Chromium", () => {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  let sites = 0;

  beforeAll(async () => {
    browser = await launchChromium(chromiumPath);
  });
  afterAll(() => browser?.close());

  /** Serves a folder as it is, and gives what its page puts in the title. */
  async function visit(outDir, headers = {}) {
    const server = await preview({
      root: project,
      build: { outDir },
      preview: { host: "127.0.0.1", port: 0, headers },
    });
    onTestFinished(() => server.close());
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(server.resolvedUrls.local[0]);
    await expect.poll(() => errors[0] ?? page.title(), { timeout: 60_000 }).toMatch(/^\{/);
    return JSON.parse(await page.title());
  }

  function plainSite(files) {
    const folder = join(project, `site-${++sites}`);
    writeFiles(folder, { "index.html": PAGE, "browser.js": bundle, ...files });
    return folder;
  }

  function viteSite(files) {
    const folder = join(project, `site-${++sites}`);
    writeFiles(folder, { "index.html": PAGE, ...files });
    node(folder, join(ROOT, "node_modules/vite/bin/vite.js"), "build");
    return join(folder, "dist");
  }

  describe.each([
    ["a Vite build with no configuration", viteSite, "wasm-pqueue"],
    ["a plain module script", plainSite, "./browser.js"],
  ])("%s", (_name, site, specifier) => {
    test("runs on WASM", async () => {
      const folder = site({ "main.js": exercise(specifier, SHOW) });
      expect(await visit(folder)).toEqual(outcomeOn("wasm"));
    });

    test("runs on WASM in a worker", async () => {
      const files = { "main.js": START_WORKER, "worker.js": exercise(specifier, "postMessage") };
      expect(await visit(site(files))).toEqual(outcomeOn("wasm"));
    });
  });

  test("every kernel runs in an AudioWorklet, which has no TextDecoder", async () => {
    const folder = plainSite({
      "main.js": START_WORKLET,
      "worklet.js": `
        import { SharedQueue } from "./browser.js";
        let outcome;
        ${exercise("./browser.js", "(text) => { outcome = JSON.parse(text); }")}
        registerProcessor("queues", class extends AudioWorkletProcessor {
          process() {
            const loaded = ${USE_LOADED_KERNELS};
            this.port.postMessage(JSON.stringify({ ...outcome, loaded, decoder: typeof TextDecoder }));
            return false;
          }
        });`,
    });
    expect(await visit(folder, ISOLATED)).toEqual({
      ...outcomeOn("wasm"),
      loaded: [4999, 2],
      decoder: "undefined",
    });
  });

  test.each([
    ["default-src 'self'", "js"],
    ["default-src 'self'; script-src 'self' 'wasm-unsafe-eval'", "wasm"],
  ])("the policy %s gets the %s engine", async (policy, engine) => {
    const folder = plainSite({ "main.js": exercise("./browser.js", SHOW) });
    expect(await visit(folder, { "Content-Security-Policy": policy })).toEqual(outcomeOn(engine));
  });
});
