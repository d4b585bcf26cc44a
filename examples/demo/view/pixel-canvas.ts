/** A canvas that is drawn by writing whole pixels. */
export class PixelCanvas {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint32Array;
  private readonly image: ImageData;
  private readonly context: CanvasRenderingContext2D;

  constructor(canvas: HTMLCanvasElement, width: number, height: number) {
    this.width = canvas.width = width;
    this.height = canvas.height = height;
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.image = new ImageData(width, height);
    this.pixels = new Uint32Array(this.image.data.buffer);
  }

  /** Draws a disc with a smooth rim on a clear background. */
  fillDisc(centreX: number, centreY: number, radius: number, colour: number): void {
    const { pixels, width } = this;
    const outer = radius + 0.5;
    const solidSquared = (radius - 0.5) * (radius - 0.5);
    const left = Math.max(0, Math.ceil(centreX - outer));
    const right = Math.min(width - 1, Math.floor(centreX + outer));
    const bottom = Math.min(this.height - 1, Math.floor(centreY + outer));
    for (let y = Math.max(0, Math.ceil(centreY - outer)); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const squared = (x - centreX) * (x - centreX) + (y - centreY) * (y - centreY);
        if (squared >= outer * outer) continue;
        const alpha = squared <= solidSquared ? 255 : (outer - Math.sqrt(squared)) * 255;
        // Where two rims share a pixel, the one that covers more of it wins.
        if (alpha > pixels[y * width + x] >>> 24) pixels[y * width + x] = colour | (alpha << 24);
      }
    }
  }

  show(): void {
    this.context.putImageData(this.image, 0, 0);
  }
}
