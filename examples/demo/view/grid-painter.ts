import type { Scene } from "../scene/spirals.ts";
import { PIXELS } from "./palette.ts";

/** Paints one pixel for each cell, and leaves the stretching to the browser. */
export class GridPainter {
  private readonly context: CanvasRenderingContext2D;
  private readonly image: ImageData;
  private readonly pixels: Uint32Array;

  constructor(canvas: HTMLCanvasElement, { columns, rows }: Scene) {
    canvas.width = columns;
    canvas.height = rows;
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.image = new ImageData(columns, rows);
    this.pixels = new Uint32Array(this.image.data.buffer);
  }

  paint(colours: Uint8Array): void {
    const { pixels } = this;
    for (let cell = 0; cell < colours.length; cell++) pixels[cell] = PIXELS[colours[cell]];
    this.context.putImageData(this.image, 0, 0);
  }
}
