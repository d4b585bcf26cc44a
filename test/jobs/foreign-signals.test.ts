import { describe, expect, test } from "vitest";
import { AsyncQueue } from "../../src/async/index.ts";
import { SharedQueue } from "../../src/shared/index.ts";
import { foreignSignal } from "../support/foreign-signal.ts";

describe.each([
  ["popAsync", (options) => new AsyncQueue().popAsync(options)],
  ["lease", (options) => new AsyncQueue().lease(Object.assign(options, { leaseMs: 5 }))],
  ["pushAsync", (options) => new AsyncQueue({ maxSize: 0 }).pushAsync(1, 1, options)],
  ["SharedQueue's popAsync", (options) => new SharedQueue({ maxSize: 1 }).popAsync(options)],
])("%s with a foreign signal", (_name, wait) => {
  test.each([
    [{ reason: "stop" }, "stop"],
    [{ reason: null }, null],
    [{}, expect.objectContaining({ name: "AbortError" })],
  ])("rejects on an abort with %j, before or during the call", async (fields, reason) => {
    const signal = foreignSignal();
    const during = wait({ signal });
    signal.abort(fields);
    await expect(during).rejects.toEqual(reason);
    await expect(wait({ signal })).rejects.toEqual(reason);
    expect(signal.listeners.size).toBe(0);
  });

  test("stops listening on a time-out", async () => {
    const signal = foreignSignal();
    const timedOut = wait({ signal, timeoutMs: 1 });
    expect(signal.listeners.size).toBe(1);
    expect(await timedOut).toBeFalsy();
    expect(signal.listeners.size).toBe(0);
  });

  test("refuses it in place of the options, and what is no signal", async () => {
    await expect(wait(foreignSignal())).rejects.toThrow("{ signal }");
    for (const signal of [null, { aborted: false }, new EventTarget(), new AbortController()]) {
      await expect(wait({ signal })).rejects.toThrow("signal must be an AbortSignal");
    }
  });
});
