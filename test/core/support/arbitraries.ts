import fc from "fast-check";

/** Mostly a handful of scores, so that ties are everywhere; the extremes; and some others. */
export const anyScore = (kind) =>
  fc.oneof(fc.nat(4).map(kind.at), fc.constantFrom(...kind.extremes), fc.nat(1000).map(kind.at));

export const anyItem = (kind) => fc.oneof(fc.nat(11), fc.nat(200)).map(kind.at);

/** Settings for `fc.assert`: a fixed seed, which differs from one variant to the next. */
export const seeded = (label, numRuns) => ({
  numRuns,
  seed: [...label].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) | 0, 0),
});
