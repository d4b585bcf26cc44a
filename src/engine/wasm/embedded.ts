// What the build generates for the main entry point. It ships as a file of its own, so that the
// loader keeps its names, and so that the kernels lie together at the start of a user's bundle, where
// they gzip better than amid code.

export { BINARY as TREE_BINARY } from "./binary.generated.ts";
export { BINARY as BUCKET_BINARY } from "./buckets.generated.ts";
export { evaluateLoader } from "./loader.generated.ts";
export { BINARY as SELECTION_BINARY } from "./selection.generated.ts";
