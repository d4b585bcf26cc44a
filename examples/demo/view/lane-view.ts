import type { FrameResult } from "../race/runner.ts";
import type { FrameCost } from "../race/standings.ts";
import type { Scene } from "../scene/spirals.ts";
import { element } from "./element.ts";
import { GridPainter } from "./grid-painter.ts";

const PARTS = ["queue", "rules", "drawing"] as const;
const ENGINE_NAMES = { wasm: "WebAssembly", js: "JavaScript" };

/** Significant digits, so that even the smallest times show the ratio that the verdict states. */
const FIGURE = new Intl.NumberFormat("en-US", {
  minimumSignificantDigits: 3,
  maximumSignificantDigits: 3,
});
const formatTime = (milliseconds: number): string => `${FIGURE.format(milliseconds)} ms`;

/** One queue's picture and figures, which replace whatever its card held. */
export class LaneView {
  private readonly card: HTMLElement;
  private readonly painter: GridPainter;

  constructor(card: HTMLElement, name: string, scene: Scene) {
    this.card = card;
    card.replaceChildren(element<HTMLTemplateElement>("lane").content.cloneNode(true));
    this.write("name", name);
    this.markWinner(false);
    this.painter = new GridPainter(card.querySelector("canvas") as HTMLCanvasElement, scene);
  }

  /** Gives the milliseconds that the painting took. */
  draw({ colours, engine = "js" }: FrameResult): number {
    this.write("engine", ENGINE_NAMES[engine]);
    const start = performance.now();
    this.painter.paint(colours);
    return performance.now() - start;
  }

  showProgress(frames: number, frameCount: number): void {
    this.part<HTMLProgressElement>("progress").value = frames / frameCount;
    this.write("place", frames === frameCount ? "Finished" : `Frame ${frames} of ${frameCount}`);
  }

  /** `longest` is the time that fills the bar, so that all lanes share a scale. */
  showCost(cost: FrameCost | undefined, longest: number): void {
    this.write("whole-time", cost ? formatTime(cost.whole) : "–");
    this.write("share", cost ? `${Math.round((100 * cost.queue) / cost.whole)}%` : "–");
    for (const part of PARTS) {
      this.write(`${part}-time`, cost ? formatTime(cost[part]) : "–");
      this.part(`${part}-bar`).style.width = `${cost ? (100 * cost[part]) / longest : 0}%`;
    }
  }

  markWinner(isWinner: boolean): void {
    this.card.classList.toggle("winner", isWinner);
  }

  showFingerprint(fingerprint: number): void {
    this.write("fingerprint", fingerprint.toString(16).padStart(8, "0"));
  }

  private write(name: string, text: string): void {
    const part = this.part(name);
    if (part.textContent !== text) part.textContent = text;
  }

  private part<Kind extends HTMLElement = HTMLElement>(name: string): Kind {
    return this.card.querySelector(`.${name}`) as Kind;
  }
}
