const SAMPLES = 5;

/** The resolution of this page's clock, in milliseconds. Browsers reduce it on purpose. */
export function measureClockStep(): number {
  let least = Infinity;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const start = performance.now();
    let now = start;
    while (now === start) now = performance.now();
    least = Math.min(least, now - start);
  }
  return least;
}
