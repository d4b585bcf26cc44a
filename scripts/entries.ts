/** The importable entry points: each one's name in dist/, and its module under src/. */
export const ENTRIES: Record<string, string> = {
  index: "index",
  async: "async/index",
  shared: "shared/index",
  net: "net/index",
  redis: "redis/index",
};

/** These folders of src/ share objects with other libraries, so they are built with no name shortened. */
export const ON_PUBLIC_API = /^(async|remote|net|redis|cli)\//;
