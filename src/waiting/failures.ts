// What a remote queue's error means to `work()`, which must not import the clients to find out.

/** `transient`: the same call may work later. `closed`: the caller closed the queue. */
export type FailureKind = "transient" | "closed";

/** Registered, so that it is the same in two copies of the package. */
const KIND: unique symbol = /* @__PURE__ */ Symbol.for("wasm-pqueue.failure");

export function markFailure<Failure extends Error>(error: Failure, kind: FailureKind): Failure {
  return Object.defineProperty(error, KIND, { value: kind, configurable: true });
}

/** Gives `undefined` for an error that another try would only repeat. */
export function failureKind(error: unknown): FailureKind | undefined {
  return (error as { [KIND]?: FailureKind } | null | undefined)?.[KIND];
}
