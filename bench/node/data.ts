import { join } from "node:path";
import { readInput } from "../../examples/shortest-path/read-input.ts";

export async function readData(name: string): Promise<string | undefined> {
  const folder = process.env.PQ_DATA_DIR;
  return folder ? readInput(join(folder, name), (text) => text) : undefined;
}
