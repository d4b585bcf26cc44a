import { COLOUR_COUNT } from "../scene/spirals.ts";

type Colour = readonly [red: number, green: number, blue: number];

/** The gradient over one cycle of colours, from bright to dark and back. */
const STOPS: readonly Colour[] = [
  [255, 214, 140],
  [255, 110, 96],
  [190, 68, 176],
  [92, 70, 200],
  [36, 52, 130],
  [16, 22, 58],
  [22, 34, 84],
  [150, 96, 110],
];

/** A pixel for each colour of a cell, as `ImageData` holds it on a little-endian machine. */
export const PIXELS = Uint32Array.from({ length: COLOUR_COUNT }, (_, colour) => {
  const position = (colour / COLOUR_COUNT) * STOPS.length;
  const stop = Math.floor(position);
  const [red, green, blue] = STOPS[stop].map(
    (from, channel) =>
      from + (STOPS[(stop + 1) % STOPS.length][channel] - from) * (position - stop),
  );
  return red | (green << 8) | (blue << 16) | (255 << 24);
});
