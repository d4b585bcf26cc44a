// The two servers under test: how to start each, and each one's commands for the same work.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { resolve } from "node:path";

export const HOST = "127.0.0.1";

/** One kind of command, with the number of lines in its reply. */
export interface Operation {
  name: string;
  replyLines: number;
}

/** A running server. */
export interface Target {
  name: string;
  port: number;
  pid: number;
  update: Operation & {
    encode(item: string, amount: number): string;
    succeeded(reply: string[]): boolean;
  };
  pop: Operation & { command: string; itemOf(reply: string[]): string };
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** Starts the built command, as a user would. */
export async function startOurServer(cli: string, flags: string[] = []): Promise<Target> {
  if (!existsSync(cli)) throw new Error(`${cli} is missing: run npm run build`);
  const args = [resolve(cli), "serve", "--host", HOST, "--port", "0", ...flags];
  const { match, pid, stop } = await launch(process.execPath, args, /listening on \S+:(\d+) /);
  return {
    name: "wasm-pqueue",
    port: Number(match[1]),
    pid,
    update: {
      name: "UPDATE",
      replyLines: 1,
      encode: (item, amount) => `UPDATE ${item} ${amount}\r\n`,
      succeeded: ([line]) => line === "+OK",
    },
    pop: { name: "NEXT", replyLines: 1, command: "NEXT\r\n", itemOf: ([line]) => line.slice(1) },
    stop,
  };
}

/** Starts redis-server with persistence off, unless `more` turns it on. */
export async function startRedisServer(more: Record<string, string> = {}): Promise<Target> {
  const port = await freePort();
  const settings = {
    bind: HOST,
    port,
    save: "",
    appendonly: "no",
    dbfilename: `bench-${port}.rdb`,
    ...more,
  };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  const { match, pid, stop } = await launch(
    "redis-server",
    args,
    /version=([\d.]+).*Ready to accept/s,
  );
  return {
    name: `redis-server ${match[1]}`,
    port,
    pid,
    update: {
      name: "ZINCRBY",
      replyLines: 2,
      encode: (item, amount) => resp("ZINCRBY", "q", `${amount}`, item),
      succeeded: ([length, score]) => length === `$${score.length}` && Number(score) > 0,
    },
    pop: {
      name: "ZPOPMAX",
      replyLines: 5,
      command: resp("ZPOPMAX", "q"),
      itemOf: (reply) => reply[2],
    },
    stop,
  };
}

function resp(...words: string[]): string {
  return `*${words.length}\r\n${words.map((word) => `$${word.length}\r\n${word}\r\n`).join("")}`;
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Runs a program until its output says that it is ready. */
async function launch(
  program: string,
  args: string[],
  ready: RegExp,
): Promise<Pick<Target, "pid" | "stop"> & { match: RegExpExecArray }> {
  const child = spawn(program, args, { cwd: tmpdir(), stdio: ["ignore", "pipe", "inherit"] });
  const closed = new Promise((resolve) => child.once("close", resolve));
  const kill = (): boolean => child.kill();
  process.once("exit", kill);
  void closed.then(() => process.off("exit", kill));
  const match = await new Promise<RegExpExecArray>((resolve, reject) => {
    let output = "";
    child.stdout.on("data", (chunk) => {
      output += chunk;
      const found = ready.exec(output);
      if (found) resolve(found);
    });
    child.once("error", (error) => reject(new Error(`cannot run ${program}: ${error.message}`)));
    void closed.then(() => reject(new Error(`${program} did not start:\n${output}`)));
  });
  const stop = async (signal?: NodeJS.Signals): Promise<void> => {
    child.kill(signal);
    await closed;
  };
  return { match, pid: child.pid as number, stop };
}
