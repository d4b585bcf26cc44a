// The heaps behind the main entry point. Each export picks the kernel for its region's key type,
// so that JS has one call site for all types. Selection is embedded apart, so that it shakes out.

export * from "./exports/bucket";
export * from "./exports/indexed";
export { prepare } from "./partition";
export { flipStaged } from "./staging";
