// A client whose password is refused keeps reconnecting, and gives the reason only in an event.

import { type EventEmitter, errorMonitor } from "node:events";
import { messageOf } from "../remote/errors.ts";

/** By client: its latest error, if that was a refused login. */
const REFUSALS = new WeakMap<object, string | undefined>();

/** Adds one listener for each client. Unlike one for "error", it does not count as handling it. */
export function watchLogin(client: object): void {
  if (REFUSALS.has(client)) return;
  REFUSALS.set(client, undefined);
  (client as Partial<EventEmitter>).on?.(errorMonitor, (error: unknown) => {
    const message = messageOf(error);
    REFUSALS.set(client, /^(WRONGPASS|NOAUTH) /.test(message) ? message : undefined);
  });
}

export function loginRefusal(client: object): string | undefined {
  return REFUSALS.get(client);
}
