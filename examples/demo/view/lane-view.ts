import type { FrameResult } from "../race/runner.ts";
import type { FrameCost } from "../race/standings.ts";
import type { Scene } from "../scene/spirals.ts";
import { element } from "./element.ts";
import { GridPainter } from "./grid-painter.ts";

const PARTS = ["queue", "rules", "drawing"] as const;
const ENGINE_NAMES = { wasm: "WebAssembly", js: "JavaScript" };

const formatTime = (milliseconds: number): string =>
  `${milliseconds.toFixed(milliseconds < 1 ? 2 : 1)} ms`;

/** One queue's picture and figures, which replace whatever its card held. */
export class LaneView {
  private readonly card: HTMLElement;
  private readonly painter: GridPainter;

  constructor(card: HTMLElement, name: string, scene: Scene) {
    this.card = card;
    card.replaceChildren(element<HTMLTemplateElement>("lane").content.cloneNode(true));
    this.write("name", name);
    this.painter = new GridPainter(card.querySelector("canvas") as HTMLCanvasElement, scene);
  }

  /** Gives the milliseconds that the painting took. */
  draw({ colours, engine = "js" }: FrameResult): number {
    this.write("engine", ENGINE_NAMES[engine]);
    const start = performance.now();
    this.painter.paint(colours);
    return performance.now() - start;
  }

  showProgress(frames: number, frameCount: number, milliseconds: number): void {
    this.part<HTMLProgressElement>("progress").value = frames / frameCount;
    const place = frames === frameCount ? "Finished" : `Frame ${frames} of ${frameCount}`;
    this.write("place", `${place} in ${(milliseconds / 1000).toFixed(2)} s`);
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
