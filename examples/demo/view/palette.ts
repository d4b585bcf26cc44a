type Colour = readonly [red: number, green: number, blue: number];

/** From slow to fast, rising in lightness so that the order reads without telling hues apart. */
const STOPS: readonly Colour[] = [
  [26, 38, 88],
  [44, 72, 170],
  [112, 76, 214],
  [208, 72, 176],
  [255, 110, 96],
  [255, 186, 84],
  [255, 248, 214],
];

export const SHADE_COUNT = 256;

/** Pixels as `ImageData` holds them on a little-endian machine, with no alpha yet. */
export const SHADES = Uint32Array.from({ length: SHADE_COUNT }, (_, shade) => {
  const position = (shade / SHADE_COUNT) * (STOPS.length - 1);
  const stop = Math.floor(position);
  const [red, green, blue] = STOPS[stop].map(
    (from, channel) => from + (STOPS[stop + 1][channel] - from) * (position - stop),
  );
  return red | (green << 8) | (blue << 16);
});

export const CSS_GRADIENT = `linear-gradient(90deg, ${STOPS.map((stop) => `rgb(${stop})`)})`;
