import { LATENCY } from "./latency.ts";
import { MEMORY } from "./memory.ts";
import { PATTERN_PAUSES } from "./pattern-pauses.ts";
import { PAUSES } from "./pauses.ts";
import type { Probe } from "./probe.ts";

export const PROBES: readonly Probe[] = [PAUSES, PATTERN_PAUSES, LATENCY, MEMORY];
