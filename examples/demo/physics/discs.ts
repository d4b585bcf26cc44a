import { seededRandom } from "../../random.ts";

export const WORLD_WIDTH = 1.6;
export const WORLD_HEIGHT = 1;

/** The largest radius as a share of the starting lattice's spacing; under a half, so none touch. */
const MAX_RADIUS_SHARE = 0.47;
const MIN_RADIUS_SHARE = 0.27;

/**
 * Hard discs in a box, one per index. A disc flies straight between its events, so its position is
 * stored as of its own `movedAt` and is not touched when others collide.
 */
export class Discs {
  readonly count: number;
  readonly maxRadius: number;
  /** The root-mean-square speed at the start. */
  readonly typicalSpeed: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly vx: Float64Array;
  readonly vy: Float64Array;
  readonly radius: Float64Array;
  readonly movedAt: Float64Array;

  constructor(count: number, seed: number) {
    if (!Number.isInteger(count) || count < 1) {
      throw new RangeError(`count must be a positive integer, not ${count}`);
    }
    const rows = Math.ceil(Math.sqrt((count * WORLD_HEIGHT) / WORLD_WIDTH));
    const columns = Math.ceil(count / rows);
    const [slotWidth, slotHeight] = [WORLD_WIDTH / columns, WORLD_HEIGHT / rows];
    const spacing = Math.min(slotWidth, slotHeight);
    const random = seededRandom(seed);
    const between = (low: number, high: number): number => low + random() * (high - low);
    const column = (value: (disc: number) => number): Float64Array =>
      Float64Array.from({ length: count }, (_, disc) => value(disc));
    const placeInSlot = (disc: number, slot: number, size: number): number =>
      slot * size + between(this.radius[disc], size - this.radius[disc]);

    this.count = count;
    this.maxRadius = spacing * MAX_RADIUS_SHARE;
    // Small discs meet sooner; slowing them a little keeps the event rate within reach.
    this.typicalSpeed = 0.4 * Math.sqrt(spacing);
    this.radius = column(() => spacing * between(MIN_RADIUS_SHARE, MAX_RADIUS_SHARE));
    this.x = column((disc) => placeInSlot(disc, disc % columns, slotWidth));
    this.y = column((disc) => placeInSlot(disc, Math.floor(disc / columns), slotHeight));
    const heading = column(() => between(0, 2 * Math.PI));
    this.vx = column((disc) => this.typicalSpeed * Math.cos(heading[disc]));
    this.vy = column((disc) => this.typicalSpeed * Math.sin(heading[disc]));
    this.movedAt = new Float64Array(count);
  }

  xAt(disc: number, time: number): number {
    return this.x[disc] + this.vx[disc] * (time - this.movedAt[disc]);
  }

  yAt(disc: number, time: number): number {
    return this.y[disc] + this.vy[disc] * (time - this.movedAt[disc]);
  }

  /** Must come before any change of the disc's velocity. */
  moveTo(disc: number, time: number): void {
    this.x[disc] = this.xAt(disc, time);
    this.y[disc] = this.yAt(disc, time);
    this.movedAt[disc] = time;
  }

  mass(disc: number): number {
    return this.radius[disc] * this.radius[disc];
  }

  energy(disc: number): number {
    return (this.mass(disc) * (this.vx[disc] * this.vx[disc] + this.vy[disc] * this.vy[disc])) / 2;
  }

  totalEnergy(): number {
    let total = 0;
    for (let disc = 0; disc < this.count; disc++) total += this.energy(disc);
    return total;
  }

  /** How long after `time` two discs will touch, or `Infinity`. `a` has been moved to `time`. */
  timeToContact(a: number, b: number, time: number): number {
    const dx = this.xAt(b, time) - this.x[a];
    const dy = this.yAt(b, time) - this.y[a];
    const dvx = this.vx[b] - this.vx[a];
    const dvy = this.vy[b] - this.vy[a];
    const approach = dx * dvx + dy * dvy;
    if (approach >= 0) return Infinity;
    const reach = this.radius[a] + this.radius[b];
    const gap = dx * dx + dy * dy - reach * reach;
    const discriminant = approach * approach - (dvx * dvx + dvy * dvy) * gap;
    if (discriminant < 0) return Infinity;
    // This form of the smaller root does not cancel. Rounding can leave a gap just below zero.
    return Math.max(0, gap / (Math.sqrt(discriminant) - approach));
  }

  /** An elastic collision of two discs that have been moved to where they touch. */
  bounce(a: number, b: number): void {
    const { x, y, vx, vy } = this;
    const dx = x[b] - x[a];
    const dy = y[b] - y[a];
    const approach = dx * (vx[b] - vx[a]) + dy * (vy[b] - vy[a]);
    const massA = this.mass(a);
    const massB = this.mass(b);
    const kick = (2 * approach) / ((massA + massB) * (dx * dx + dy * dy));
    vx[a] += kick * massB * dx;
    vy[a] += kick * massB * dy;
    vx[b] -= kick * massA * dx;
    vy[b] -= kick * massA * dy;
  }
}
