// What the server and the client share.

/** Loopback, because a server has no password unless it is given one. */
export const DEFAULT_HOST = "127.0.0.1";
/** The port of both original daemons. */
export const DEFAULT_PORT = 8002;

/** Finds a peer whose machine has vanished. */
export const KEEP_ALIVE_MS = 60_000;

/** `host:port`, with an IPv6 address in brackets. */
export function formatAddress(host: string, port: number): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}
