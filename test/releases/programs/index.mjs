// A program has `run`, which is given the package; `gives`, its result; and `writtenFor`, the
// releases that it works on, if not all. Once a release has passed one, it must not change.

import { ENTRY_POINTS } from "./entry-points.mjs";
import { EVERYDAY } from "./everyday.mjs";
import { OTHER_LIBRARIES } from "./other-libraries.mjs";
import { SIZES } from "./sizes.mjs";
import { SUBCLASSES } from "./subclasses.mjs";

export const PROGRAMS = {
  ...EVERYDAY,
  ...ENTRY_POINTS,
  ...OTHER_LIBRARIES,
  ...SIZES,
  ...SUBCLASSES,
};
