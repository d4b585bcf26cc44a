import { expect, test } from "vitest";

/** The tests that are the same in Node and in a browser. `run` runs one of scenarios.ts there. */
export function threadSuite(run) {
  test("four producers and four consumers move a million items, each exactly once", async () => {
    expect(await run("moveItems", 1_000_000)).toEqual({ once: 1_000_000, left: 0 });
  });

  test.each(["f64", "u32", "i64"])("concurrent %s updates add up exactly", async (scores) => {
    const totals = Array(10).fill(10_000 * (1 + 2 + 3 + 4 + 5));
    expect(await run("addUp", scores)).toEqual({ totals, updates: 500_000 });
  });

  test("each push gets the very score that it replaced", async () => {
    expect(await run("swapScores")).toBe((1_000_000 * 999_999) / 2);
  });

  test("nobody sees part of a bulk call", async () => {
    expect(await run("batches")).toEqual([0, 0, 0]);
  });

  test("waiters sleep, and no wake-up is lost", async () => {
    expect(await run("pingPong", { rounds: 5000 })).toEqual({ returned: 5000, polled: false });
  });

  test("close wakes every waiter", async () => {
    expect(await run("closeOnWaiters")).toEqual(Array(5).fill(undefined));
  });

  test("a wait that times out takes no entry", async () => {
    const { waits, size } = await run("timeOut");
    expect(waits.map(({ entry }) => entry)).toEqual([undefined, undefined]);
    for (const { waitedMs } of waits) expect(waitedMs).toBeGreaterThan(59);
    expect(size).toBe(1);
  });

  test("an aborted wait takes neither an entry nor another's wake-up", async () => {
    expect(await run("abort")).toMatchObject({ failure: { name: "AbortError" }, entry: [7, 1] });
  });

  test("workers terminated while waiting for an entry take no wake-up along", async () => {
    expect(await run("terminateWaiters")).toEqual([7, 1]);
  });

  test("a worker terminated while waiting for the lock takes no wake-up along", async () => {
    expect(await run("terminateLockWaiter")).toEqual([2999, 2999]);
  });

  test("after the lock's holder is terminated, every sleeper and call gets an error", async () => {
    const failure = { name: "LockTimeoutError", message: expect.stringContaining("500 ms") };
    expect(await run("terminateHolder")).toEqual(Array(12).fill(failure));
  });

  test("a holder that was only paused leaves a working queue", async () => {
    const { waitedMs, ...rest } = await run("pauseHolder");
    expect(waitedMs).toBeGreaterThan(99);
    expect(rest).toMatchObject({ failure: { name: "LockTimeoutError" }, size: 3000, first: 2999 });
  });

  test("a bulk call longer than lockTimeoutMs is not taken for a dead holder", async () => {
    expect(await run("longCall")).toBe(1);
  });

  test("termination at any moment leaves a whole queue or an error", async () => {
    const ends = await run("terminateAnywhere", 3);
    expect(ends).toEqual(Array(3).fill(expect.stringMatching(/^(whole|LockTimeoutError)$/)));
  });
}
