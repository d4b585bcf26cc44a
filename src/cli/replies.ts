// Enough of all three dialects to follow a server without being told which one it speaks.
import { LIST_REPLY } from "../net/client/replies.ts";
import type { ReplyLength } from "../net/client/requests.ts";

/** A reply has no terminator, so its length follows from the command and its first line. */
const LONG_REPLIES = [
  { command: "INFO", firstLine: "+INFO", length: 6 },
  { command: "INFO", firstLine: "uptime:", length: 5 },
  { command: "STATS", firstLine: "STAT ", length: 8 },
  { command: "HELP", firstLine: "USAGE", length: 6 },
];

/** Tells how many lines the reply to this command has. */
export function replyLengthOf(line: string): ReplyLength {
  if (/^\s*list\s/i.test(line)) return (first) => LIST_REPLY(first) || 1;
  return (first) =>
    LONG_REPLIES.find(
      ({ command, firstLine }) =>
        first.startsWith(firstLine) && line.trim().toUpperCase() === command,
    )?.length ?? 1;
}

/** How long the server may keep the reply to this command back. */
export function waitMsOf(line: string): number {
  return Number(/^\s*(?:take|(?:lease|claim)\s+\d+)\s+(\d+)(?:\s|$)/i.exec(line)?.[1] ?? 0);
}

/** Whether a reply that starts with this line is an error. The classic "-1" only means "none". */
export function isErrorReply(firstLine: string): boolean {
  return /^(-(?!1$)|(CLIENT_|SERVER_)?ERROR)/.test(firstLine);
}
