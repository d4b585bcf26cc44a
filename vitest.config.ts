import { fileURLToPath } from "node:url";
import { playwright } from "@vitest/browser-playwright";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { chromiumArgs } from "./test/support/chromium.ts";
import { needChromium } from "./test/support/requirements.ts";

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const CORE_SUITE = ["test/core/**/*.test.ts"];
const chromium = needChromium();

const inChromium: TestProjectInlineConfiguration = {
  extends: true,
  test: {
    name: "chromium",
    include: CORE_SUITE,
    browser: {
      enabled: true,
      headless: true,
      screenshotFailures: false,
      provider: playwright({ launchOptions: { executablePath: chromium, args: chromiumArgs } }),
      instances: [{ browser: "chromium" }],
    },
  },
};

export default defineConfig({
  resolve: { alias: [{ find: /^wasm-pqueue$/, replacement: fromRoot("src/index.ts") }] },
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: "node", include: ["test/**/*.test.ts"] } },
      {
        extends: true,
        resolve: { alias: { "./binary.generated.ts": fromRoot("build/checked.generated.ts") } },
        test: { name: "assertions", include: CORE_SUITE },
      },
      ...(chromium ? [inChromium] : []),
    ],
  },
});
