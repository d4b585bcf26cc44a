import type { Discs } from "./discs.ts";

const BLAST_RADIUS = 0.06;
/** The share of its speed that every disc keeps. A cold gas shows the shock wave best. */
const CHILL = 0.25;

/**
 * Chills the gas and gives the energy so taken to the discs around a point, so the total stays as
 * it was. All discs must have been moved to the present.
 */
export function blast(discs: Discs, x: number, y: number): void {
  const { vx, vy } = discs;
  const reach = Math.max(BLAST_RADIUS, 3 * discs.maxRadius);
  const distance = (disc: number): number => Math.hypot(discs.x[disc] - x, discs.y[disc] - y);
  const struck = Array.from(vx.keys()).filter((disc) => distance(disc) < reach);
  if (struck.length === 0) return;

  const energy = discs.totalEnergy();
  for (let disc = 0; disc < discs.count; disc++) {
    vx[disc] *= CHILL;
    vy[disc] *= CHILL;
  }
  let struckMass = 0;
  for (const disc of struck) {
    vx[disc] = vy[disc] = 0;
    struckMass += discs.mass(disc);
  }
  const speed = Math.sqrt((2 * (energy - discs.totalEnergy())) / struckMass);
  for (const disc of struck) {
    const heading = Math.atan2(discs.y[disc] - y, discs.x[disc] - x);
    vx[disc] = speed * Math.cos(heading);
    vy[disc] = speed * Math.sin(heading);
  }
}
