const WAVE_COUNT = 12;
/** About how many cells lie between the centres of two spirals. */
const SPIRAL_SPACING = 110;

/**
 * Each cell's starting place in the colour cycle, from 0 to 1: the phase of a sum of random waves.
 * It is smooth except where the waves cancel, and each of those points grows into a spiral.
 */
export function startPhases(columns: number, rows: number, random: () => number): Float64Array {
  // A wave has a whole number of periods across the grid, because opposite edges are joined.
  const turnsAcross = (cells: number): number =>
    Math.round((random() - 0.5) * (2 + cells / SPIRAL_SPACING)) / cells;
  const waves = Array.from({ length: WAVE_COUNT }, () => ({
    perColumn: turnsAcross(columns),
    perRow: turnsAcross(rows),
    offset: random(),
  }));
  return Float64Array.from({ length: columns * rows }, (_, cell) => {
    const row = Math.floor(cell / columns);
    let x = 0;
    let y = 0;
    for (const { perColumn, perRow, offset } of waves) {
      const angle = 2 * Math.PI * (perColumn * (cell % columns) + perRow * row + offset);
      x += Math.cos(angle);
      y += Math.sin(angle);
    }
    return (Math.atan2(y, x) / (2 * Math.PI) + 1) % 1;
  });
}
