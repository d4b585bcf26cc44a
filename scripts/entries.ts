/** The importable entry points: each one's name in dist/, and its module under src/. */
export const ENTRIES: Record<string, string> = {
  index: "index",
  shared: "shared/index",
  net: "net/index",
  redis: "redis/index",
};
