import { type FileHandle, lstat, open } from "node:fs/promises";
import { describe } from "../../api/errors.ts";
import { hasCode, messageOf } from "../../remote/errors.ts";
import type { Dialect } from "../wire/dialects.ts";
import { Fields } from "./fields.ts";
import {
  ANY_HEADING,
  goesPastStart,
  HEADER_BYTES,
  HEADING,
  hasHole,
  hasLaterFrame,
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

/**
 * What the server found at the journal's path on starting. "empty": the file ends within its first
 * frame. "holeAtStart": that frame was lost to zeros. "foreign": it belongs to another snapshot.
 */
export type FoundJournal =
  { kind: "missing" | "empty" | "holeAtStart" | "foreign" } | ReplayedJournal;

interface ReplayedJournal extends JournalEnd {
  kind: "replayed";
  /** What follows the good frames: padding, half a write, or a hole with more behind it. */
  end: "clean" | "torn" | "hole";
}

class DamageError extends Error {
  readonly offset: number;

  constructor(offset: number) {
    super(`it is damaged from byte ${offset} on`);
    this.offset = offset;
  }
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
    let message = `cannot load ${path}: ${messageOf(cause)}. The files are unchanged`;
    if (cause instanceof DamageError) {
      message += `. To start without the writes from there on, keep a copy of the journal and cut it to ${cause.offset} bytes, as "truncate -s ${cause.offset}" does`;
    }
    throw new Error(message, { cause });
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
    const heading = (await this.read(0, HEADING.length)).toString("latin1");
    if (heading !== HEADING) return this.withNoHeading(heading);
    let bytes = HEADING.length;
    let lastFrame: number | undefined;
    let lastSaved: number | undefined;
    await this.forEachFrame(({ number, body, end }) => {
      if (lastFrame !== undefined && number !== lastFrame + 1) throw new DamageError(bytes);
      const mark = readMark(body);
      if (mark?.fingerprint === fingerprint) lastSaved = mark.lastFrame;
      lastFrame = number;
      bytes = end;
    });
    const end = await this.endAt(bytes);
    if (lastFrame === undefined) {
      if (await this.holdsOnlyStart()) return { kind: "empty" };
      if (end === "hole") return { kind: "holeAtStart" };
      throw new DamageError(bytes);
    }
    if (lastSaved === undefined) return { kind: "foreign" };
    const fields = new Fields(dialect);
    await this.forEachFrame((frame) => {
      if (frame.number > (lastSaved as number) && !readMark(frame.body)) {
        applyFrame(frame, fields, store);
      }
    });
    // Check the limits only at the end: the queue may have been longer in between, under a higher
    // limit.
    store.checkLimits();
    return { kind: "replayed", bytes, lastFrame, end };
  }

  /** `text` is what stands in the heading's place. */
  private async withNoHeading(text: string): Promise<FoundJournal> {
    const isCutShort = HEADING.startsWith(text.replace(/[\r\0]+$/, ""));
    if (isCutShort && (await this.holdsOnlyStart())) return { kind: "empty" };
    // A power cut leaves these zeros, and so does a write to a journal that has just been emptied.
    if (/^\0+$/.test(text)) return { kind: "holeAtStart" };
    if (!text.startsWith(ANY_HEADING)) throw new DamageError(0);
    throw new Error(`this release reads "${HEADING.trim()}" at byte 0, got ${describe(text)}`);
  }

  private async endAt(offset: number): Promise<ReplayedJournal["end"]> {
    const rest = await this.read(offset, SEARCH_BYTES);
    if (!isTorn(rest)) {
      if (hasHole(rest, offset)) return "hole";
      throw new DamageError(offset);
    }
    if (hasLaterFrame(rest)) return "hole";
    return rest.some((byte) => byte !== PADDING) ? "torn" : "clean";
  }

  private async holdsOnlyStart(): Promise<boolean> {
    const bytes = await this.read(0, SEARCH_BYTES);
    return isTorn(bytes) && !goesPastStart(bytes);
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
