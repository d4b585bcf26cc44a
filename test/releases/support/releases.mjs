export const FIRST = "de5ddf1";
export const SECOND = "8676f2d";
export const THIRD = "8ff8ee8";

/** The commits that count as released. */
export const RELEASES = [FIRST, SECOND, THIRD];
