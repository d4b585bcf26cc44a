import { build } from "esbuild";
import { launchChromium } from "../../test/support/chromium.ts";
import { needChromium } from "../../test/support/requirements.ts";
import type { Job, Outcome } from "../browser/in-worker.ts";
import { buildChild } from "./children.ts";
import { readData } from "./data.ts";

export interface Runtime {
  readonly name: string;
  /** Measures in a fresh process. */
  measure(job: Job): Promise<number>;
  close(): Promise<void>;
}

export async function startNode(): Promise<Runtime> {
  const inChild = await buildChild("bench/node/child.ts");
  return {
    name: `Node ${process.versions.node}`,
    measure: async (job) => inChild(job),
    close: async () => {},
  };
}

/** They give the page a precise clock. */
const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

export async function startChromium(): Promise<Runtime> {
  const path = needChromium();
  if (!path) throw new Error("Chromium was not found");
  const { outputFiles } = await build({
    entryPoints: ["bench/browser/worker.ts"],
    bundle: true,
    format: "esm",
    write: false,
  });
  const browser = await launchChromium(path);

  async function respond(pathname: string): Promise<object> {
    if (pathname === "/worker.js")
      return { contentType: "text/javascript", body: outputFiles[0].text };
    if (!pathname.startsWith("/data/")) return { contentType: "text/html", body: "" };
    const body = await readData(pathname.slice("/data/".length));
    return body === undefined ? { status: 404 } : { body };
  }

  return {
    name: `Chromium ${browser.version().split(".")[0]}`,
    async measure(job) {
      // A new context is a new renderer process. Every request is answered here, with no network.
      const context = await browser.newContext();
      await context.route("**", async (route) => {
        await route.fulfill({
          headers: ISOLATION,
          ...(await respond(new URL(route.request().url()).pathname)),
        });
      });
      const page = await context.newPage();
      await page.goto("http://localhost/");
      const outcome = await page.evaluate<Outcome>(`new Promise((resolve) => {
        const worker = new Worker("/worker.js", { type: "module" });
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => resolve({ error: message });
        worker.postMessage(${JSON.stringify(job)});
      })`);
      await context.close();
      if ("error" in outcome) throw new Error(outcome.error);
      return outcome.cost;
    },
    close: () => browser.close(),
  };
}
