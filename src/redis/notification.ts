import { NOTIFICATION_PREFIX } from "./protocol.ts";

/** An entry of the notification stream. Those that older releases write have no message. */
export interface Notification {
  id: string;
  message: string | undefined;
}

/** The last entry in a reply to `XREAD`, whose shape varies with package, protocol and options. */
export function parseNotification(reply: unknown): Notification | undefined {
  let notification: Notification | undefined;
  for (const text of textsIn(reply)) {
    if (/^\d+-\d+$/.test(text)) notification = { id: text, message: undefined };
    else if (notification !== undefined && text.startsWith(`${NOTIFICATION_PREFIX} `))
      notification.message = text;
  }
  return notification;
}

/** Compares two ids of a stream. */
export function isAfter(id: string, other: string): boolean {
  const [time, number] = id.split("-").map(Number);
  const [otherTime, otherNumber] = other.split("-").map(Number);
  return time === otherTime ? number > otherNumber : time > otherTime;
}

function textsIn(value: unknown): string[] {
  if (typeof value !== "object" || value === null || Buffer.isBuffer(value)) return [`${value}`];
  return (value instanceof Map ? [...value.values()] : Object.values(value)).flatMap(textsIn);
}
