// Takes one measurement and prints it as JSON.

import { measure } from "../measure.ts";
import { readData } from "./data.ts";

const { cell, milliseconds } = JSON.parse(process.argv[2]);
console.log(JSON.stringify(await measure(cell, milliseconds, readData)));
