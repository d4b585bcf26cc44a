/**
 * The connection could not be made, was lost, timed out or is closed. A call that had been sent may
 * or may not have taken effect; it is never sent again.
 */
export class ConnectionError extends Error {
  override name = "ConnectionError";
}

/** The server answered with an error, such as a full queue. The connection still works. */
export class ReplyError extends Error {
  override name = "ReplyError";
}
