import { FALLING_DUE, HAND_OVER, LEASING, P_QUEUE } from "./awaiting.ts";
import { LATENCY } from "./latency.ts";
import { MEMORY } from "./memory.ts";
import { PATTERN_PAUSES } from "./pattern-pauses.ts";
import { PAUSES } from "./pauses.ts";
import type { Probe } from "./probe.ts";
import { RARE_PAUSES } from "./rare-pauses.ts";

export const PROBES: readonly Probe[] = [
  PAUSES,
  PATTERN_PAUSES,
  RARE_PAUSES,
  LATENCY,
  MEMORY,
  P_QUEUE,
  HAND_OVER,
  LEASING,
  FALLING_DUE,
];
