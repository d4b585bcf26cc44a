// Every kernel of the main entry point in one module: for workerd, and for the assertion build.
// Elsewhere each is embedded apart, so that those a program does not use shake out.

export * from "./exports/bucket";
export * from "./exports/selection";
export * from "./exports/tree";
