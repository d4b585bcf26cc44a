/**
 * Options as a call takes them: one that is `undefined` counts as left out, even under
 * `exactOptionalPropertyTypes`. The interfaces themselves are exact, so that `Required` works on them.
 * `Parameters` reads a call's last overload, so that one has the exact options.
 */
export type Lenient<Options> = { [Name in keyof Options]: Options[Name] | undefined };
