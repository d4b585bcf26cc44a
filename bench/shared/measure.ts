// One run of one contender, in a process of its own. Prints the nanoseconds for a step.
import { CONTENDERS, type ContenderName } from "./contenders.ts";

const [name, shape] = process.argv.slice(2);
console.log(await CONTENDERS[name as ContenderName].measure(JSON.parse(shape)));
