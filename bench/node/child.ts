// Takes one measurement and prints it as JSON.

import { measure } from "../measure.ts";
import { readData } from "./data.ts";
import { PROBES } from "./probes.ts";

const { cell, milliseconds, probe, contender } = JSON.parse(process.argv[2]);
const result = probe
  ? PROBES.find(({ id }) => id === probe)?.contenders[contender]()
  : await measure(cell, milliseconds, readData);
console.log(JSON.stringify(result));
