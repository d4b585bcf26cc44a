import { expect, onTestFinished, test, vi } from "vitest";
import { MemoryStore } from "../../src/net/storage/memory-store.ts";

test.each([
  ["list", (store) => store.list("ready", 1)],
  ["counts", (store) => store.counts()],
  ["next", (store) => store.next()],
])("%s does not work through a backlog while an ack waits behind it", (_name, call) => {
  let [now, tick] = [0, 0];
  vi.spyOn(performance, "now").mockImplementation(() => (now += tick));
  const store = new MemoryStore(1e6);
  onTestFinished(() => {
    store.stop();
    vi.restoreAllMocks();
  });
  store.push("mine", 1n, { delayMs: 0 });
  const { token } = store.lease({ leaseMs: 1e6, maxAttempts: 1, timeoutMs: 0 });
  for (let id = 0; id < 20_000; id++) store.push(`job-${id}`, 0n, { delayMs: 1e5 });
  // Each reading of the clock now takes 2 ms, so the whole backlog takes seconds.
  [now, tick] = [1e6 - 80, 2];
  call(store);
  expect(store.ack(token)).toBe(true);
  expect(store.counts()).toMatchObject({ leased: 0, dead: 0 });
});
