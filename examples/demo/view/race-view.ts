import { measureClockStep } from "../race/clock-step.ts";
import type { Race } from "../race/race.ts";
import { compare, type Standings, standingsOf } from "../race/standings.ts";
import type { Scene } from "../scene/spirals.ts";
import { element } from "./element.ts";
import { LaneView } from "./lane-view.ts";

/** Figures that changed every frame could not be read. */
const REFRESH_MS = 300;
const CARD_IDS = ["our-lane", "rival-lane"];

/** Shows one race: its lanes, who is faster, and whether they agree. */
export class RaceView {
  readonly lanes: readonly LaneView[];
  private readonly names: readonly string[];
  private readonly clockStep = measureClockStep();
  private nextRefresh = 0;

  constructor(names: readonly string[], scene: Scene) {
    this.names = names;
    this.lanes = names.map((name, lane) => new LaneView(element(CARD_IDS[lane]), name, scene));
    element("seed").textContent = `${scene.seed}`;
    element("agreement").className = "";
    for (const id of ["frame-verdict", "queue-verdict", "agreement"]) element(id).textContent = "–";
    element("race-status").textContent = "Starting…";
  }

  show(race: Race): void {
    this.lanes.forEach((view, lane) => {
      view.showProgress(race.framesRun(lane), race.frameCount, race.timeUsed(lane));
    });
    if (!race.isOver && performance.now() < this.nextRefresh) return;
    const standings = standingsOf(race, this.clockStep);
    if (standings.frames === 0) return;
    this.nextRefresh = performance.now() + REFRESH_MS;
    this.showCosts(standings);
    this.showAgreement(standings);
    element("race-status").textContent = race.isOver
      ? `Finished: both ran all ${race.frameCount} frames`
      : `Figures are for the ${standings.frames} of ${race.frameCount} frames that both have run`;
  }

  showFailure(error: unknown): void {
    element("race-status").textContent = `Failed: ${error}`;
  }

  private showCosts({ costs }: Standings): void {
    const longest = Math.max(...(costs ?? []).map(({ whole }) => whole));
    for (const [lane, view] of this.lanes.entries()) view.showCost(costs?.[lane], longest);
    const verdict = (part: "whole" | "queue"): string => {
      const times = costs?.map((cost) => cost[part]);
      return times ? compare(this.names, times) : "too brief for this clock";
    };
    element("frame-verdict").textContent = verdict("whole");
    element("queue-verdict").textContent = verdict("queue");
  }

  private showAgreement({ events, fingerprints, isSameResult }: Standings): void {
    for (const [lane, view] of this.lanes.entries()) view.showFingerprint(fingerprints[lane]);
    const count = `${events.toLocaleString("en-US")} events`;
    element("agreement").textContent = `${isSameResult ? "the same" : "different"} after ${count}`;
    element("agreement").className = isSameResult ? "same" : "different";
  }
}
