// Text as editors and shells save it, turned into UTF-8.

const UTF32 = /^(fffe0000|0000feff|..000000|000000..)/;
/** With no byte-order mark, the zero half of an ASCII first character shows the byte order. */
const UTF16LE = /^(fffe|(?!00)..00)/;
const UTF16BE = /^(feff|00(?!00)..)/;
/** Tells UTF-32 from UTF-16. */
const SIGNATURE_BYTES = 4;

/** Gives the next bytes in UTF-8. It is called with none at the end. */
type Transcode = (chunk?: Buffer) => Buffer;

/**
 * Gives UTF-16 as UTF-8, and any other bytes as they are, so that invalid ones reach their line intact.
 * Throws an error that names the encoding for UTF-32, and for damaged UTF-16.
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
    if (start.length < SIGNATURE_BYTES) continue;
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
 * Names the encoding that a text's first four bytes suggest, or `undefined` if it may be UTF-8.
 * With no byte-order mark it is a guess: UTF-8 with a NUL that early looks the same.
 */
export function wideEncodingOf(start: Buffer): "UTF-16LE" | "UTF-16BE" | "UTF-32" | undefined {
  const signature = start.toString("hex", 0, SIGNATURE_BYTES);
  if (UTF32.test(signature)) return "UTF-32";
  if (UTF16LE.test(signature)) return "UTF-16LE";
  return UTF16BE.test(signature) ? "UTF-16BE" : undefined;
}

function transcoderFor(start: Buffer): Transcode {
  const encoding = wideEncodingOf(start);
  if (encoding === "UTF-32") throw new Error("the text is in UTF-32: save it as UTF-8");
  return encoding ? fromUtf16(encoding) : (chunk) => chunk ?? Buffer.alloc(0);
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
