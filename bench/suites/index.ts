import type { Suite } from "../suite.ts";
import { SPEED_SUITES } from "./speed.ts";
import { STEADINESS_SUITES } from "./steadiness.ts";

export const SUITES: readonly Suite[] = [...SPEED_SUITES, ...STEADINESS_SUITES];
