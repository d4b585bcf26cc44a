import { type BigIntStats, createReadStream } from "node:fs";
import { rename } from "node:fs/promises";
import { holdsData, isSameVersion, statsOf } from "./file-identity.ts";
import { Fingerprint } from "./fingerprint.ts";
import { asidePathFor, replaceFile } from "./replace-file.ts";

/** The snapshot on the disk: what the server last read or wrote, and whether that is still there. */
export class SnapshotFile {
  readonly path: string;
  fingerprint: Fingerprint;
  /** `undefined` while there has been no file. */
  stats: BigIntStats | undefined;
  /** The stats of a file that was found to have other contents, so that it is read only once. */
  private foreign: BigIntStats | undefined;
  private readonly onSetAside: (path: string) => void;

  constructor(
    path: string,
    stats: BigIntStats | undefined,
    fingerprint: Fingerprint,
    onSetAside: (path: string) => void,
  ) {
    this.path = path;
    this.stats = stats;
    this.fingerprint = fingerprint;
    this.onSetAside = onSetAside;
  }

  /** A file with the same contents will do, as after `touch`. */
  async isIntact(): Promise<boolean> {
    const now = statsOf(this.path);
    if (isSameVersion(now, this.stats) || (await this.hasSameContents(now))) {
      this.stats = now;
      return true;
    }
    return false;
  }

  /** `beforeRename` gets the new fingerprint. A file that another program wrote is set aside. */
  async replace(
    chunks: AsyncIterable<Buffer>,
    beforeRename: (fingerprint: Fingerprint) => Promise<void>,
  ): Promise<void> {
    const fingerprint = new Fingerprint();
    await replaceFile(this.path, fingerprint.of(chunks), {
      like: this.stats,
      beforeRename: async () => {
        await beforeRename(fingerprint);
        if (!(await this.isIntact()) && holdsData(statsOf(this.path))) await this.setAside();
      },
      onRenamed: (stats) => {
        this.fingerprint = fingerprint;
        this.stats = stats;
        this.foreign = undefined;
      },
    });
  }

  private async setAside(): Promise<void> {
    const aside = asidePathFor(this.path);
    await rename(this.path, aside);
    this.onSetAside(aside);
  }

  private async hasSameContents(now: BigIntStats | undefined): Promise<boolean> {
    if (!now?.isFile() || Number(now.size) !== this.fingerprint.bytes) return false;
    if (isSameVersion(now, this.foreign)) return false;
    const found = new Fingerprint();
    try {
      for await (const _chunk of found.of(createReadStream(this.path)));
    } catch {
      return false;
    }
    if (`${found}` === `${this.fingerprint}`) return true;
    this.foreign = now;
    return false;
  }
}
