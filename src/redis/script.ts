import { ATTEMPTS } from "./lua/attempts.ts";
import { BATCH } from "./lua/batch.ts";
import { ENTRIES } from "./lua/entries.ts";
import { INSPECTION } from "./lua/inspection.ts";
import { META } from "./lua/meta.ts";
import { OLDER_WRITERS } from "./lua/older-writers.ts";
import { OPEN } from "./lua/open.ts";
import { OPERATIONS } from "./lua/operations.ts";
import { WAKING } from "./lua/waking.ts";

/**
 * The Lua program behind every operation. `ARGV` is the size limit, four words that name the batch,
 * and any number of calls. It gives one reply for each, then whether the plain keys will do, and
 * for a batch with a name, Redis's time.
 *
 * Redis does not undo a script that fails half way, so whatever can fail is checked before the
 * first write, and after that a call reports trouble in its own reply.
 */
export const SCRIPT: string = [
  OPEN,
  META,
  ATTEMPTS,
  ENTRIES,
  OLDER_WRITERS,
  OPERATIONS,
  INSPECTION,
  WAKING,
  BATCH,
].join("");
