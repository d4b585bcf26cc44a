import { ensure, mapValues } from "../suite.ts";
import { type Figures, type Probe, SIZE, SIZE_LABEL } from "./probe.ts";
import { GROWING, type Queue, RESERVED } from "./queues.ts";

/** The rise in the process's peak resident memory over a fill and a drain. */
function peakMemory(make: (size: number) => Queue): Figures {
  const fillThenDrain = (size: number): void => {
    const queue = make(size);
    for (let id = 0; id < size; id++) queue.push(id, Math.imul(id, 0x9e3779b1) >>> 2);
    let count = 0;
    while (queue.pop() !== undefined) count++;
    ensure(count === size, "every entry");
  };
  // Compiling takes memory too, which is not the queue's.
  const warm = make(1000);
  for (let index = 0; index < 2_000_000; index++) {
    if (index % 2000 < 1000) warm.push(index % 1000, Math.imul(index, 0x9e3779b1) >>> 2);
    else warm.pop();
  }
  const before = process.memoryUsage.rss();
  fillThenDrain(SIZE);
  return { "bytes an entry": (process.resourceUsage().maxRSS * 1024 - before) / SIZE };
}

export const MEMORY: Probe = {
  id: "memory",
  title: "Peak memory: a million entries, u32 items and scores",
  scenarios: [
    {
      label: SIZE_LABEL,
      contenders: mapValues({ ...GROWING, ...RESERVED }, (make) => () => peakMemory(make)),
    },
  ],
};
