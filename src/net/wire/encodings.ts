// Converts text files and piped input to UTF-8. Text with no byte-order mark is taken to be UTF-8.

/** The length of the longest byte-order mark, that of UTF-32. */
const MARK_BYTES = 4;

/** Gives the next bytes in UTF-8. At the end of the text, it is called with no chunk. */
type Transcode = (chunk?: Buffer) => Buffer;

/**
 * Converts text with a UTF-16 byte-order mark. Other bytes pass unchanged, so that the reader can
 * refuse the line that has invalid ones. Throws for a UTF-32 mark, and for damaged UTF-16.
 */
export async function* inUtf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let start = Buffer.alloc(0);
  let transcode: Transcode | undefined;
  for await (const chunk of chunks) {
    if (transcode !== undefined) {
      yield transcode(chunk);
      continue;
    }
    start = Buffer.concat([start, chunk]);
    if (start.length < MARK_BYTES) continue;
    transcode = transcoderFor(start);
    yield transcode(start);
  }
  yield transcode === undefined ? wholeInUtf8(start) : transcode();
}

/** As `inUtf8`, for a text that is all there. */
export function wholeInUtf8(bytes: Buffer): Buffer {
  const transcode = transcoderFor(bytes);
  return Buffer.concat([transcode(bytes), transcode()]);
}

/**
 * Advice to append to an error about `text`, or "". UTF-16 and UTF-32 with no byte-order mark are
 * full of NUL bytes. A NUL is no error in itself, because an item may contain one.
 */
export function nulAdvice(text: Buffer | string | undefined): string {
  if (!text?.includes("\0")) return "";
  return ". The text has NUL bytes: if it is in UTF-16 or UTF-32, save it as UTF-8";
}

function transcoderFor(start: Buffer): Transcode {
  const mark = start.toString("hex", 0, MARK_BYTES);
  if (mark === "fffe0000" || mark === "0000feff") {
    throw new Error("the text is in UTF-32: save it as UTF-8");
  }
  if (mark.startsWith("fffe")) return fromUtf16("UTF-16LE");
  if (mark.startsWith("feff")) return fromUtf16("UTF-16BE");
  return (chunk) => chunk ?? Buffer.alloc(0);
}

function fromUtf16(encoding: string): Transcode {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (chunk) => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch (cause) {
      const fault = `is cut short, or is not ${decoder.encoding} throughout`;
      throw new Error(`the text starts as ${encoding}, but ${fault}`, { cause });
    }
  };
}
