import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { Browser } from "playwright";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchChromium } from "../support/chromium.ts";
import { needChromium } from "../support/requirements.ts";
import { bundle } from "./support/bundle.ts";
import { threadSuite } from "./support/thread-suite.ts";

const chromium = needChromium();
const ISOLATED = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};
const PAGE_HEADERS = {
  "/isolated": ISOLATED,
  "/no-blob-workers": { ...ISOLATED, "Content-Security-Policy": "worker-src 'self'" },
  "/plain": {},
};

/** Runs in the page. */
function runInPage([name, argument]) {
  const spawn = (onMessage) => {
    const worker = new Worker("/worker.js");
    worker.onmessage = ({ data }) => onMessage(data);
    const terminate = () => {
      worker.terminate();
      // Chromium lets a busy worker run on for two seconds, and does not say when it has ended.
      return new Promise((resolve) => setTimeout(resolve, 3000));
    };
    return { post: (message) => worker.postMessage(message), terminate };
  };
  return globalThis.bundled.runScenario(spawn, name, argument);
}

describe.skipIf(!chromium)("in Chromium", () => {
  let server: Server;
  let browser: Browser;

  beforeAll(async () => {
    const scripts = {
      "/worker.js": await bundle("worker.ts", "iife"),
      "/scenarios.js": await bundle("scenarios.ts", "iife"),
    };
    server = createServer(({ url }, response) => {
      if (url in scripts) {
        response.writeHead(200, { ...ISOLATED, "Content-Type": "text/javascript" });
        response.end(scripts[url]);
      } else {
        response.writeHead(200, { ...PAGE_HEADERS[url], "Content-Type": "text/html" });
        response.end('<!doctype html><script src="/scenarios.js"></script>');
      }
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    browser = await launchChromium(chromium);
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  async function run(name, argument, path = "/isolated") {
    const page = await browser.newPage();
    try {
      await page.goto(`http://127.0.0.1:${server.address().port}${path}`);
      return await page.evaluate(runInPage, [name, argument]);
    } finally {
      await page.close();
    }
  }

  threadSuite(run);

  test("without Atomics.waitAsync, a helper worker sleeps in popAsync's place", async () => {
    const game = await run("pingPong", { rounds: 500, withoutWaitAsync: true });
    expect(game).toEqual({ returned: 500, polled: false });
  });

  test("where a policy refuses the helper too, a timer takes over", async () => {
    const game = await run("pingPong", { rounds: 50, withoutWaitAsync: true }, "/no-blob-workers");
    expect(game).toEqual({ returned: 50, polled: true });
  });

  test("popWait on the main thread points to popAsync", async () => {
    expect((await run("popWaitHere")).message).toContain("Use popAsync");
  });

  test("a page that is not isolated is told the two headers", async () => {
    const { message } = await run("create", undefined, "/plain");
    for (const [name, value] of Object.entries(ISOLATED)) {
      expect(message).toContain(`${name}: ${value}`);
    }
  });
});
