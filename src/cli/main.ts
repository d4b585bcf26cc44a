#!/usr/bin/env node
import { describe } from "../api/errors.ts";
import { VERSION } from "../api/version.ts";
import { messageOf } from "../remote/errors.ts";
import { runClient } from "./client.ts";
import { UsageError } from "./flags.ts";
import { HELP } from "./help.ts";
import { log } from "./log.ts";
import { runServer } from "./serve.ts";

async function run(args: string[]): Promise<number> {
  const [command, ...flags] = args;
  if (command === "help" || args.includes("--help") || args.includes("-h")) {
    process.stdout.write(HELP);
    return 0;
  }
  if (args.includes("--version") || args.includes("-V")) {
    process.stdout.write(`wasm-pqueue ${VERSION}\n`);
    return 0;
  }
  if (command === "serve") return runServer(flags);
  if (command === "client") return runClient(flags);
  const got = command === undefined ? "" : `, got ${describe(command)}`;
  throw new UsageError(`expected the command "serve" or "client"${got}`);
}

// A log reader that has gone, as after "| head", must not take the queue down with it.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

run(process.argv.slice(2)).then(
  (exitCode) => {
    process.exitCode = exitCode;
  },
  (error: unknown) => {
    const misused = error instanceof UsageError;
    log(messageOf(error), ...(misused ? ["See wasm-pqueue --help."] : []));
    process.exitCode = misused ? 2 : 1;
  },
);
