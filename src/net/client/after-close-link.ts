import { ClientLink } from "./link.ts";
import type { ClientSettings } from "./options.ts";
import type { ReplyLength } from "./requests.ts";

/**
 * Settles leases after the queue's `close()`. It has a connection only while a reply is due, so it
 * does not keep the process running.
 */
export class AfterCloseLink {
  private readonly settings: ClientSettings;
  private readonly earlierCallsEnded: Promise<void>;
  private link: ClientLink | undefined = undefined;
  private repliesDue = 0;

  constructor(settings: ClientSettings, earlierCallsEnded: Promise<void>) {
    this.settings = settings;
    this.earlierCallsEnded = earlierCallsEnded;
  }

  async send(line: string, replyLength: ReplyLength): Promise<string[]> {
    await this.earlierCallsEnded;
    const link = this.link ?? new ClientLink(this.settings, true);
    this.link = link;
    this.repliesDue++;
    try {
      return await link.send(line, replyLength);
    } finally {
      if (--this.repliesDue === 0) {
        this.link = undefined;
        await link.close();
      }
    }
  }
}
