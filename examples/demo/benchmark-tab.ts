import { formatEstimate, timeLeft } from "../../bench/browser/estimate.ts";
import { runInBrowser } from "../../bench/browser/index.ts";
import { drawChart } from "../../bench/report/chart.ts";
import type { Result } from "../../bench/results.ts";
import type { Suite } from "../../bench/suite.ts";
import { chosen, element } from "./view/element.ts";
import { type Length, planOf, WORKLOADS, type WorkloadName } from "./workloads.ts";

interface Run {
  readonly suite: Suite;
  results?: readonly Result[];
  status: string;
  /** From 0 to 1. */
  progress: number;
}

/** Runs the benchmark in this browser on request, and shows its chart as it fills. */
export class BenchmarkTab {
  // Two buttons, because a double click on one that toggles would start a run and stop it.
  private readonly runButton = element<HTMLButtonElement>("run-benchmark");
  private readonly stopButton = element<HTMLButtonElement>("stop-benchmark");
  private readonly workloads = element<HTMLFieldSetElement>("workload");
  private readonly lengths = element<HTMLFieldSetElement>("length");
  private readonly chart = element("chart");
  private readonly placeholder = this.chart.innerHTML;
  /** The latest run of each workload. */
  private readonly runs = new Map<WorkloadName, Run>();
  private running?: AbortController;

  constructor() {
    this.runButton.addEventListener("click", () => this.run());
    this.stopButton.addEventListener("click", () => this.running?.abort());
    element("benchmark-panel").addEventListener("change", () => this.show());
    addEventListener("resize", () => this.show());
    // The browser may freeze the page until Back is pressed, which would spoil a measurement.
    addEventListener("pagehide", () => this.running?.abort());
  }

  /** Leaving stops a run, since the race would spoil the rest of its timings. */
  setShown(isShown: boolean): void {
    if (isShown) this.show();
    else this.running?.abort();
  }

  private async run(): Promise<void> {
    const workload = chosen<WorkloadName>(this.workloads);
    const plan = planOf(workload, chosen<Length>(this.lengths));
    const run: Run = { suite: plan.suite, status: "Starting…", progress: 0 };
    const start = performance.now();
    const onProgress = (done: number, total: number, results: readonly Result[]): void => {
      const left = formatEstimate(timeLeft(plan, done, performance.now() - start));
      run.status = `${done} of ${total} measured, ${left} left`;
      run.progress = done / total;
      run.results = results;
      this.show();
    };
    this.runs.set(workload, run);
    this.running = new AbortController();
    const { signal } = this.running;
    this.show();
    try {
      await runInBrowser(plan, onProgress, signal);
      run.status = "Finished";
    } catch (error) {
      run.status = signal.aborted ? "Stopped" : `Failed: ${error}`;
    }
    this.running = undefined;
    this.show();
  }

  private show(): void {
    const workload = chosen<WorkloadName>(this.workloads);
    const run = this.runs.get(workload);
    const isRunning = this.running !== undefined;
    this.workloads.disabled = this.lengths.disabled = this.runButton.disabled = isRunning;
    this.stopButton.disabled = !isRunning;
    element("workload-meaning").textContent = WORKLOADS[workload].meaning;
    for (const length of ["quick", "full"] as const) {
      const estimate = timeLeft(planOf(workload, length));
      element(`${length}-estimate`).textContent = formatEstimate(estimate);
    }
    element("benchmark-status").textContent = run?.status ?? "Not run yet";
    element<HTMLProgressElement>("benchmark-progress").value = run?.progress ?? 0;
    this.showChart(run);
  }

  /** The chart is drawn at the width that it has on screen, so that its text keeps its size. */
  private showChart(run: Run | undefined): void {
    const width = this.chart.clientWidth;
    this.chart.innerHTML =
      run?.results && width > 0
        ? drawChart(run.suite, run.results, "this browser", width)
        : this.placeholder;
  }
}
