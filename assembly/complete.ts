// Every kernel of the main entry point in one module: for workerd, and for the assertion build.

export * from "./exports/selection";
export * from "./index";
