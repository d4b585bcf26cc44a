export const FIRST = "de5ddf1";
export const SECOND = "8676f2d";

/** The commits that count as released. */
export const RELEASES = [FIRST, SECOND];
