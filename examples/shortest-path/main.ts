import { chooseWorkload, USAGE } from "./command-line.ts";
import { createProgress } from "./progress.ts";
import { race } from "./race.ts";
import { InputError } from "./read-input.ts";
import { report } from "./report.ts";
import type { Workload } from "./workload.ts";

const EXIT_WRONG_ANSWER = 1;
const EXIT_BAD_INPUT = 2;

function run(workload: Workload): void {
  console.log(workload.title);
  const runners = race(workload, createProgress(workload.searches.length, process.stderr));
  const { isRight, lines } = report(workload, runners);
  console.log(lines.join("\n"));
  if (!isRight) process.exitCode = EXIT_WRONG_ANSWER;
}

// npm moves to the package's root, but a relative path means the folder where it was typed.
const { npm_lifecycle_event: script, INIT_CWD: typedIn } = process.env;
if (script === "start" && typedIn) process.chdir(typedIn);

try {
  const workload = chooseWorkload(process.argv.slice(2));
  if (workload) run(workload);
  else console.log(USAGE);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`Error: ${error.message}`);
  process.exitCode = EXIT_BAD_INPUT;
}
