import { measureClockStep } from "../race/clock-step.ts";
import type { Race } from "../race/race.ts";
import { type Standings, standingsOf } from "../race/standings.ts";
import { judge, type Verdict } from "../race/verdict.ts";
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
  private readonly verdicts: { whole?: Verdict; queue?: Verdict } = {};
  private nextRefresh = 0;

  constructor(names: readonly string[], scene: Scene) {
    this.names = names;
    this.lanes = names.map((name, lane) => new LaneView(element(CARD_IDS[lane]), name, scene));
    element("seed").textContent = `${scene.seed}`;
    element("agreement").className = "";
    for (const id of ["whole-verdict", "queue-verdict", "agreement"]) element(id).textContent = "–";
    element("race-status").textContent = "Starting…";
  }

  show(race: Race): void {
    this.lanes.forEach((view, lane) => {
      view.showProgress(race.framesRun(lane), race.frameCount);
    });
    if (!race.isOver && performance.now() < this.nextRefresh) return;
    const standings = standingsOf(race, this.clockStep);
    if (standings.frames === 0) return;
    this.nextRefresh = performance.now() + REFRESH_MS;
    this.showCosts(standings);
    this.showVerdicts(standings);
    this.showAgreement(standings);
    element("race-status").textContent = race.isOver
      ? `Finished: both ran all ${race.frameCount} frames`
      : `Compared over ${standings.frames} of ${race.frameCount} frames`;
  }

  showFailure(error: unknown): void {
    element("race-status").textContent = `Failed: ${error}`;
  }

  private showCosts({ costs }: Standings): void {
    const longest = Math.max(...(costs ?? []).map(({ whole }) => whole));
    for (const [lane, view] of this.lanes.entries()) view.showCost(costs?.[lane], longest);
  }

  private showVerdicts(standings: Standings): void {
    const { verdicts } = this;
    for (const part of ["whole", "queue"] as const) {
      verdicts[part] = judge(this.names, standings, part, verdicts[part]);
      element(`${part}-verdict`).textContent = verdicts[part].text;
    }
    for (const [lane, view] of this.lanes.entries())
      view.markWinner(lane === verdicts.whole?.winner);
  }

  private showAgreement({ events, fingerprints, isSameResult }: Standings): void {
    for (const [lane, view] of this.lanes.entries()) view.showFingerprint(fingerprints[lane]);
    if (events === 0) return;
    const count = `${events.toLocaleString("en-US")} events`;
    element("agreement").textContent = `${isSameResult ? "the same" : "different"} after ${count}`;
    element("agreement").className = isSameResult ? "same" : "different";
  }
}
