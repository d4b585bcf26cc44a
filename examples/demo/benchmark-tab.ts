import { runChartBenchmark } from "../../bench/browser/index.ts";
import { chosen, element } from "./view/element.ts";
import { suiteOf, WORKLOADS, type WorkloadName } from "./workloads.ts";

/** Below this, the wide chart's text is too small to read. */
const NARROW_PX = 600;

/** Runs the benchmark in this browser on request, and shows its chart as it fills. */
export class BenchmarkTab {
  private readonly button = element("run-benchmark");
  private readonly progress = element<HTMLProgressElement>("benchmark-progress");
  private readonly status = element("benchmark-status");
  private readonly chart = element("chart");
  private readonly picker = element<HTMLFieldSetElement>("workload");
  private readonly placeholder = this.chart.innerHTML;
  /** The latest chart of each workload, and how its run ended. */
  private readonly runs = new Map<WorkloadName, { svg: string; status: string; done: number }>();
  private running?: AbortController;

  constructor() {
    this.button.addEventListener("click", () => (this.running ? this.running.abort() : this.run()));
    this.picker.addEventListener("change", () => this.showWorkload());
    this.showWorkload();
  }

  /** Leaving stops a run, since the race would spoil the rest of its timings. */
  setShown(isShown: boolean): void {
    if (!isShown) this.running?.abort();
  }

  private showWorkload(): void {
    const workload = chosen<WorkloadName>(this.picker);
    const run = this.runs.get(workload);
    element("workload-meaning").textContent = WORKLOADS[workload].meaning;
    this.button.textContent = run ? "Run again" : "Run benchmark";
    this.status.textContent = run?.status ?? "Not run yet";
    this.progress.value = run?.done ?? 0;
    this.chart.innerHTML = run?.svg ?? this.placeholder;
  }

  private async run(): Promise<void> {
    this.running = new AbortController();
    const { signal } = this.running;
    const workload = chosen<WorkloadName>(this.picker);
    this.picker.disabled = true;
    this.button.textContent = "Stop";
    this.status.textContent = "Starting…";
    this.progress.value = 0;
    try {
      const svg = await runChartBenchmark(
        suiteOf(workload),
        () => (this.chart.clientWidth < NARROW_PX ? "narrow" : "wide"),
        (...update) => this.showProgress(...update),
        signal,
      );
      this.chart.innerHTML = svg;
      this.status.textContent = signal.aborted ? "Stopped" : "Finished";
    } catch (error) {
      this.status.textContent = signal.aborted ? "Stopped" : `Failed: ${error}`;
    } finally {
      this.running = undefined;
      this.picker.disabled = false;
      this.button.textContent = "Run again";
      this.runs.set(workload, {
        svg: this.chart.innerHTML,
        status: this.status.textContent ?? "",
        done: this.progress.value,
      });
    }
  }

  private showProgress(done: number, total: number, svg: string): void {
    this.progress.value = done / total;
    this.status.textContent = `${done} of ${total} measured`;
    this.chart.innerHTML = svg;
  }
}
