import type { Suite } from "../suite.ts";
import { EVERYDAY_SUITES } from "./everyday.ts";
import { SPEED_SUITES } from "./speed.ts";
import { STEADINESS_SUITES } from "./steadiness.ts";

export const SUITES: readonly Suite[] = [...SPEED_SUITES, ...EVERYDAY_SUITES, ...STEADINESS_SUITES];
