import { fileURLToPath } from "node:url";
import { playwright } from "@vitest/browser-playwright";
import { defineConfig, type TestProjectInlineConfiguration as Project } from "vitest/config";
import { CHROMIUM_ARGS } from "./test/support/chromium.ts";
import { firefoxProvider } from "./test/support/firefox.ts";
import { needChromium, needFirefox } from "./test/support/requirements.ts";

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const CORE_SUITE = "test/core/**/*.test.ts";
const ASYNC_SUITE = "test/async/*.test.ts";
const SCALE_SUITE = "test/scale/**/*.test.ts";
const PACKAGE_SUITE = "test/package/*.test.ts";
const RELEASE_SUITE = "test/releases/*.test.ts";
const ASSERTION_PROOF = "test/kernels/assertion-build.test.ts";
/** They wait for browsers, processes, threads, clocks, failovers or real maps, or make very many calls. */
const SLOW_SUITES = [
  "test/cli/{backup,client,crash,hardship,many-clients,operating,serve,serve-redis}.test.ts",
  "test/core/{full-stack,large-*,long-runs,moving-to-wasm,searches}.test.ts",
  "test/examples/{demo,shortest-path-command,shortest-path-searches}.test.ts",
  "test/jobs/{async-in-node,job-queue,work}.test.ts",
  "test/net/{changed-files,client-life,journal,journal-damage,journal-faults,statistics}.test.ts",
  "test/redis/{at-most-once,backlog,callers,cluster,model,stored-attempts,waking}.test.ts",
  "test/shared/{chromium-threads,node-threads,worker-pool}.test.ts",
  "test/soak/*.test.ts",
];

/** A suite that takes gigabytes or starts many processes gets a turn of its own, file by file. */
function alone(groupOrder: number): Project["test"] {
  return { fileParallelism: false, sequence: { groupOrder } };
}

/** What `npm test` runs: every file that no other project has. */
const quick: Project = {
  extends: true,
  test: {
    name: "node",
    include: ["test/**/*.test.ts"],
    exclude: [...SLOW_SUITES, SCALE_SUITE, PACKAGE_SUITE, RELEASE_SUITE, ASSERTION_PROOF],
  },
};

const slow: Project = {
  extends: true,
  test: { ...alone(1), name: "slow", include: SLOW_SUITES },
};

const withAssertions: Project = {
  extends: true,
  resolve: {
    alias: [
      {
        find: /^\.\/(binary|buckets|selection)\.generated\.ts$/,
        replacement: fromRoot("build/checked.generated.ts"),
      },
    ],
  },
  test: { name: "assertions", include: [CORE_SUITE, ASSERTION_PROOF] },
};

type Provider = ReturnType<typeof firefoxProvider>;

function inBrowser(
  browser: "chromium" | "firefox",
  groupOrder: number,
  provider: Provider,
): Project {
  return {
    extends: true,
    // The built package, so that its shortened names are tested too.
    resolve: {
      alias: [
        { find: /^(\.\.\/)+src\/index\.ts$/, replacement: fromRoot("dist/index.js") },
        { find: /^(\.\.\/)+src\/async\/index\.ts$/, replacement: fromRoot("dist/async.js") },
      ],
    },
    test: {
      ...alone(groupOrder),
      name: browser,
      include: [CORE_SUITE, ASYNC_SUITE],
      browser: {
        enabled: true,
        headless: true,
        screenshotFailures: false,
        provider,
        instances: [{ browser }],
      },
    },
  };
}

function inBrowsers(): Project[] {
  const [chromium, firefox] = [needChromium(), needFirefox()];
  const launchOptions = { executablePath: chromium, args: CHROMIUM_ARGS };
  return [
    ...(chromium ? [inBrowser("chromium", 2, playwright({ launchOptions }))] : []),
    ...(firefox ? [inBrowser("firefox", 3, firefoxProvider(firefox))] : []),
  ];
}

const atScale: Project = {
  extends: true,
  test: { ...alone(4), name: "scale", include: [SCALE_SUITE] },
};

const asPackage: Project = {
  extends: true,
  test: {
    ...alone(5),
    name: "package",
    include: [PACKAGE_SUITE],
    globalSetup: "test/package/support/install-tarball.ts",
  },
};

const againstReleases: Project = {
  extends: true,
  test: { ...alone(6), name: "releases", include: [RELEASE_SUITE] },
};

export default defineConfig({
  resolve: { alias: [{ find: /^wasm-pqueue$/, replacement: fromRoot("src/index.ts") }] },
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default leaves a core idle, which of two is half the machine.
    maxWorkers: "100%",
    projects: [quick, withAssertions, slow, ...inBrowsers(), atScale, asPackage, againstReleases],
  },
});
