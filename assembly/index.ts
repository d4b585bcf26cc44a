// The module behind the main entry point. Each export picks the kernel for its region's key type,
// so that JS has one call site for all types.

export * from "./exports/bucket";
export * from "./exports/indexed";
export * from "./exports/selection";
export { prepare } from "./partition";
export { flipStaged } from "./staging";
