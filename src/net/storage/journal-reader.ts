import { type FileHandle, lstat, open } from "node:fs/promises";
import { describe } from "../../errors.ts";
import { hasCode, messageOf } from "../../remote/errors.ts";
import type { Dialect } from "../wire/dialects.ts";
import { Fields } from "./fields.ts";
import {
  ANY_HEADING,
  goesPastStart,
  HEADER_BYTES,
  HEADING,
  isTorn,
  isWhole,
  type JournalEnd,
  PADDING,
  readHeader,
  readMark,
} from "./frames.ts";
import { applyRecord } from "./record-reader.ts";
import type { StoreLoader } from "./store-loader.ts";

const WINDOW_BYTES = 1 << 20;
/** How far past a bad frame a good one is looked for. Frames are far shorter. */
const SEARCH_BYTES = 64 << 20;
const LF = 10;

/** What a start found in the journal's place. An empty journal was cut off within its first frame. */
export type FoundJournal = { kind: "missing" | "empty" | "foreign" } | ReplayedJournal;

interface ReplayedJournal extends JournalEnd {
  kind: "replayed";
  wasTorn: boolean;
}

interface Frame {
  readonly number: number;
  readonly body: Buffer;
  /** Where it ends in the file. */
  readonly end: number;
}

/** Carries out the records that the snapshot with this fingerprint lacks. It changes no file. */
export async function replayJournal(
  path: string,
  fingerprint: string,
  store: StoreLoader,
  dialect: Dialect,
): Promise<FoundJournal> {
  let file: FileHandle | undefined;
  try {
    const stats = await lstat(path);
    if (!stats.isFile()) throw new Error("it is not a regular file");
    file = await open(path);
    return await new JournalReader(file, stats.size).replay(fingerprint, store, dialect);
  } catch (cause) {
    const isMissing = ["ENOENT", "ENAMETOOLONG"].some((code) => hasCode(cause, code));
    if (isMissing) return { kind: "missing" };
    throw new Error(`cannot load ${path}: ${messageOf(cause)}. The files are unchanged`, { cause });
  } finally {
    await file?.close();
  }
}

class JournalReader {
  private readonly file: FileHandle;
  private readonly size: number;

  constructor(file: FileHandle, size: number) {
    this.file = file;
    this.size = size;
  }

  async replay(fingerprint: string, store: StoreLoader, dialect: Dialect): Promise<FoundJournal> {
    if (!(await this.hasHeading())) return { kind: "empty" };
    let bytes = HEADING.length;
    let lastFrame: number | undefined;
    let lastSaved: number | undefined;
    await this.forEachFrame(({ number, body, end }) => {
      if (lastFrame !== undefined && number !== lastFrame + 1) throw damageAt(bytes);
      const mark = readMark(body);
      if (mark?.fingerprint === fingerprint) lastSaved = mark.lastFrame;
      lastFrame = number;
      bytes = end;
    });
    const rest = await this.read(bytes, SEARCH_BYTES);
    if (!isTorn(rest)) throw damageAt(bytes);
    if (lastFrame === undefined) {
      if (await this.holdsMoreThanStart()) throw damageAt(bytes);
      return { kind: "empty" };
    }
    if (lastSaved === undefined) return { kind: "foreign" };
    const fields = new Fields(dialect);
    await this.forEachFrame((frame) => {
      if (frame.number > (lastSaved as number) && !readMark(frame.body)) {
        applyFrame(frame, fields, store);
      }
    });
    // Only now, since the queue may have been longer on the way, under a higher limit.
    store.checkLimits();
    return { kind: "replayed", bytes, lastFrame, wasTorn: rest.some((byte) => byte !== PADDING) };
  }

  /** `false` if the file was cut off before the heading's end. */
  private async hasHeading(): Promise<boolean> {
    const text = (await this.read(0, HEADING.length)).toString("latin1");
    if (text === HEADING) return true;
    const isCutShort = HEADING.startsWith(text.replace(/[\r\0]+$/, ""));
    if (isCutShort && !(await this.holdsMoreThanStart())) return false;
    if (!text.startsWith(ANY_HEADING)) throw damageAt(0);
    throw new Error(`this release reads "${HEADING.trim()}" at byte 0, got ${describe(text)}`);
  }

  private async holdsMoreThanStart(): Promise<boolean> {
    const bytes = await this.read(0, SEARCH_BYTES);
    return !isTorn(bytes) || goesPastStart(bytes);
  }

  /** Stops at the first frame that is not whole. */
  private async forEachFrame(visit: (frame: Frame) => void): Promise<void> {
    let rest: Buffer = Buffer.alloc(0);
    for (let at = HEADING.length; ; ) {
      if (rest.length < HEADER_BYTES) rest = await this.read(at, WINDOW_BYTES);
      const header = readHeader(rest);
      if (header === undefined || at + header.bytes > this.size) return;
      if (rest.length < header.bytes) rest = await this.read(at, header.bytes + WINDOW_BYTES);
      if (!isWhole(rest, header)) return;
      at += header.bytes;
      visit({ number: header.number, body: rest.subarray(HEADER_BYTES, header.bytes), end: at });
      rest = rest.subarray(header.bytes);
    }
  }

  private async read(start: number, most: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(Math.min(most, this.size - start));
    for (let done = 0; done < bytes.length; ) {
      const { bytesRead } = await this.file.read(bytes, done, bytes.length - done, start + done);
      if (bytesRead === 0) throw new Error("it changed while it was read");
      done += bytesRead;
    }
    return bytes;
  }
}

function applyFrame({ body, end: frameEnd }: Frame, fields: Fields, store: StoreLoader): void {
  let start = 0;
  try {
    for (let end = 0; start < body.length; start = ++end) {
      while (end < body.length && body[end] !== LF) end++;
      applyRecord(fields, fields.split(body, start, end), store);
    }
    store.checkHeap();
  } catch (cause) {
    throw new Error(`at byte ${frameEnd - body.length + start}, ${messageOf(cause)}`, { cause });
  }
}

function damageAt(place: number): Error {
  return new Error(`it is damaged from byte ${place} on`);
}
