import { defineConfig } from "vite";

/** Browsers give a cross-origin isolated page a finer clock, which the timings need. */
const headers = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

export default defineConfig({
  base: "./",
  server: { headers },
  preview: { headers },
  worker: { format: "es" },
  // Vite does not look inside workers, and a dependency found late can reload the page mid-run.
  optimizeDeps: { entries: ["index.html", "race/worker.ts", "../../bench/browser/worker.ts"] },
});
