import type { EntrantName } from "./queues/entrants.ts";
import { Race } from "./race/race.ts";
import { WorkerRunner } from "./race/worker-runner.ts";
import { chosen, element } from "./view/element.ts";
import { RaceView } from "./view/race-view.ts";

const FRAME_COUNT = 360;

/** Runs races and connects them to their controls. */
export class RaceTab {
  private readonly pauseButton = element<HTMLButtonElement>("pause");
  private seed = 1;
  private isPaused = matchMedia("(prefers-reduced-motion: reduce)").matches;
  private isShown = false;
  private runners: WorkerRunner[] = [];
  /** Resumes the race, which waits for an animation frame before each turn. */
  private wake = (): void => {};
  private frameRequest = 0;

  constructor() {
    for (const id of ["rival", "size"]) element(id).addEventListener("change", () => this.start());
    element("new-scene").addEventListener("click", () => {
      this.seed++;
      this.start();
    });
    element("restart").addEventListener("click", () => this.start());
    this.pauseButton.addEventListener("click", () => {
      this.isPaused = !this.isPaused;
      this.wakeIfPlaying();
    });
  }

  /** A hidden race is paused, so that it does not slow the benchmark. */
  setShown(isShown: boolean): void {
    this.isShown = isShown;
    if (isShown && this.runners.length === 0) this.start();
    this.wakeIfPlaying();
  }

  private async start(): Promise<void> {
    // This ends the previous race: the worker reply or the animation frame it awaits never comes.
    for (const runner of this.runners) runner.close();
    this.wake = (): void => {};
    this.pauseButton.disabled = false;

    const [columns, rows] = chosen(element("size")).split("x").map(Number);
    const scene = { columns, rows, seed: this.seed };
    const names: EntrantName[] = ["wasm-pqueue", chosen(element("rival"))];
    const view = new RaceView(names, scene);
    const sources = names.map((entrant) => new WorkerRunner({ scene, entrant }));
    const scripted = new WorkerRunner({ scene });
    const runners = [...sources, scripted];
    this.runners = runners;
    const lanes = sources.map((source, lane) => ({
      source,
      draw: view.lanes[lane].draw.bind(view.lanes[lane]),
    }));
    const race = new Race(lanes, scripted, FRAME_COUNT);
    try {
      await Promise.all(runners.map(({ ready }) => ready));
      while (!race.isOver) {
        // Even a paused race runs until each lane has a picture.
        if (lanes.every((_, lane) => race.framesRun(lane) > 0)) await this.nextTurn();
        await race.advance();
        view.show(race);
      }
    } catch (error) {
      view.showFailure(error);
    } finally {
      for (const runner of runners) runner.close();
      this.pauseButton.disabled = true;
    }
  }

  private nextTurn(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      this.wakeIfPlaying();
    });
  }

  private wakeIfPlaying(): void {
    this.pauseButton.textContent = this.isPaused ? "Play" : "Pause";
    cancelAnimationFrame(this.frameRequest);
    if (this.isShown && !this.isPaused)
      this.frameRequest = requestAnimationFrame(() => this.wake());
  }
}
