import { type Discs, WORLD_HEIGHT, WORLD_WIDTH } from "../physics/discs.ts";
import { SHADE_COUNT, SHADES } from "./palette.ts";
import { PixelCanvas } from "./pixel-canvas.ts";

/** Painting by pixel costs by area, not by disc as canvas paths do, so the area is capped. */
const MAX_WIDTH = 1600;
/** The browser stretches this tiny image behind the discs, which blurs it for free. */
const GLOW_COLUMNS = 80;
const GLOW_ROWS = 50;
const BLUR_PASSES = 3;
const MAX_GLOW_ALPHA = 130;
/** A disc's colour trails its speed by about this long, or every collision would flicker. */
const FADE_SECONDS = 0.15;
/** In multiples of the typical speed. */
const WHITE_HOT_SPEED = 2.4;
const FLASH_SPEED = 4;

/** Paints the discs, coloured by speed, over a glow where the gas is hot. */
export class GasPainter {
  private readonly discCanvas: HTMLCanvasElement;
  private readonly glowLayer: PixelCanvas;
  private readonly glow = new Float32Array(GLOW_COLUMNS * GLOW_ROWS);
  private readonly scratch = new Float32Array(GLOW_COLUMNS * GLOW_ROWS);
  private discLayer?: PixelCanvas;
  private painted?: Discs;
  private paintedTime = 0;
  /** From 0 to 1 for each disc. */
  private heat = new Float32Array();

  constructor(discCanvas: HTMLCanvasElement, glowCanvas: HTMLCanvasElement) {
    this.discCanvas = discCanvas;
    this.glowLayer = new PixelCanvas(glowCanvas, GLOW_COLUMNS, GLOW_ROWS);
  }

  paint(discs: Discs, time: number): void {
    this.updateHeat(discs, time);
    this.paintDiscs(discs, time);
    this.paintGlow(discs, time);
  }

  private updateHeat(discs: Discs, time: number): void {
    const isNew = discs !== this.painted;
    if (isNew) this.heat = new Float32Array(discs.count);
    const blend = isNew ? 1 : 1 - Math.exp((this.paintedTime - time) / FADE_SECONDS);
    const { heat } = this;
    const { vx, vy, typicalSpeed } = discs;
    for (let disc = 0; disc < discs.count; disc++) {
      const speed = Math.sqrt(vx[disc] * vx[disc] + vy[disc] * vy[disc]) / typicalSpeed;
      const target = Math.min(speed / WHITE_HOT_SPEED, 1);
      // The fastest light up at once, so that a blast shows even while the gas is paused.
      heat[disc] = speed > FLASH_SPEED ? 1 : heat[disc] + (target - heat[disc]) * blend;
    }
    this.painted = discs;
    this.paintedTime = time;
  }

  private paintDiscs(discs: Discs, time: number): void {
    const shownWidth = Math.round(this.discCanvas.clientWidth * devicePixelRatio);
    const width = Math.min(Math.max(shownWidth, GLOW_COLUMNS), MAX_WIDTH);
    const scale = width / WORLD_WIDTH;
    if (this.discLayer?.width !== width) {
      this.discLayer = new PixelCanvas(this.discCanvas, width, Math.round(WORLD_HEIGHT * scale));
    }
    const layer = this.discLayer;
    layer.pixels.fill(0);
    for (let disc = 0; disc < discs.count; disc++) {
      const x = discs.xAt(disc, time) * scale - 0.5;
      const y = discs.yAt(disc, time) * scale - 0.5;
      layer.fillDisc(x, y, discs.radius[disc] * scale, shadeOf(this.heat[disc]));
    }
    layer.show();
  }

  private paintGlow(discs: Discs, time: number): void {
    const { glow, scratch, glowLayer } = this;
    const share = glow.length / discs.count;
    glow.fill(0);
    for (let disc = 0; disc < discs.count; disc++) {
      const column = Math.floor((discs.xAt(disc, time) / WORLD_WIDTH) * GLOW_COLUMNS);
      const row = Math.floor((discs.yAt(disc, time) / WORLD_HEIGHT) * GLOW_ROWS);
      glow[row * GLOW_COLUMNS + column] += this.heat[disc] * share;
    }
    for (let pass = 0; pass < BLUR_PASSES; pass++) {
      blur(glow, scratch);
      blur(scratch, glow);
    }
    for (let pixel = 0; pixel < glow.length; pixel++) {
      const heat = Math.min(glow[pixel], 1) ** 1.5;
      glowLayer.pixels[pixel] = shadeOf(0.25 + heat * 0.55) | ((heat * MAX_GLOW_ALPHA) << 24);
    }
    glowLayer.show();
  }
}

const shadeOf = (heat: number): number => SHADES[Math.floor(heat * (SHADE_COUNT - 1))];

/** Averages each pixel with its four neighbours; at an edge it stands in for the missing one. */
function blur(from: Float32Array, to: Float32Array): void {
  for (let row = 0, pixel = 0; row < GLOW_ROWS; row++) {
    for (let column = 0; column < GLOW_COLUMNS; column++, pixel++) {
      const left = from[column > 0 ? pixel - 1 : pixel];
      const right = from[column < GLOW_COLUMNS - 1 ? pixel + 1 : pixel];
      const above = from[row > 0 ? pixel - GLOW_COLUMNS : pixel];
      const below = from[row < GLOW_ROWS - 1 ? pixel + GLOW_COLUMNS : pixel];
      to[pixel] = (from[pixel] + left + right + above + below) / 5;
    }
  }
}
