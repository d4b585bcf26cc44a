// Who may use a server.
import { createHash, timingSafeEqual } from "node:crypto";
import { BlockList, isIPv6 } from "node:net";

/**
 * A browser sends the request line and the Host header before any text that a page controls. Both
 * are matched, since the request line may be over the length limit.
 */
const HTTP_LINE = /^(?:[A-Z-]+ \S+ HTTP\/\d|[Hh]ost:)/;

/** Whether a line that is no command shows that a web page may be behind the connection. */
export function isHttp(line: string): boolean {
  return HTTP_LINE.test(line);
}

/** Compares digests, so that the time tells nothing of the password, not even its length. */
export function isPassword(given: string, password: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(password));
}

/** What to tell the operator of a server on this IP address, if anyone could use it. */
export function exposureWarning(address: string, hasPassword: boolean): string | undefined {
  const loopback = new BlockList();
  loopback.addSubnet("127.0.0.0", 8);
  loopback.addAddress("::1", "ipv6");
  if (hasPassword || loopback.check(address, isIPv6(address) ? "ipv6" : "ipv4")) return undefined;
  return `listening on ${address} with no password: whoever can reach the port can empty the queue`;
}
