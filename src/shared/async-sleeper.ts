type WaitAsync = (
  words: Int32Array,
  index: number,
  value: number,
  timeoutMs: number,
) => { value: string | Promise<string> };

const HELPER_SOURCE = "onmessage = ({ data }) => postMessage(Atomics.wait(...data));";
/** Starting a worker is slow, so one is kept for this long after its last sleep. */
const HELPER_IDLE_MS = 2000;
const POLL_MS = 4;

/**
 * Sleeps on a word of shared memory without blocking the thread, one sleep at a time. It uses the
 * best means there is: `Atomics.waitAsync`, a helper worker that blocks in its place, or a timer.
 */
export class AsyncSleeper {
  private readonly words: Int32Array;
  private readonly index: number;
  private helper: Worker | undefined = undefined;
  private helperFailed = false;
  private idleTimer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(words: Int32Array, index: number) {
    this.words = words;
    this.index = index;
  }

  /** Ends when the word is not `value`, on a notify or after `timeoutMs`. It may end early. */
  async sleep(value: number, timeoutMs: number): Promise<void> {
    const { waitAsync } = Atomics as { waitAsync?: WaitAsync };
    if (waitAsync !== undefined) {
      await waitAsync(this.words, this.index, value, timeoutMs).value;
    } else if (this.helperFailed) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    } else {
      await this.sleepInHelper(value, timeoutMs);
    }
  }

  private async sleepInHelper(value: number, timeoutMs: number): Promise<void> {
    clearTimeout(this.idleTimer);
    try {
      await new Promise((resolve, reject) => {
        this.helper ??= startHelper();
        this.helper.onmessage = resolve;
        this.helper.onerror = (event) => {
          event.preventDefault();
          reject(event);
        };
        this.helper.postMessage([this.words, this.index, value, timeoutMs]);
      });
      this.idleTimer = setTimeout(() => this.stopHelper(), HELPER_IDLE_MS);
    } catch {
      // There are no Web Workers here, or a Content-Security-Policy refuses one from a blob.
      this.helperFailed = true;
      this.stopHelper();
    }
  }

  private stopHelper(): void {
    this.helper?.terminate();
    this.helper = undefined;
  }
}

let helperUrl: string | undefined;

function startHelper(): Worker {
  helperUrl ??= URL.createObjectURL(new Blob([HELPER_SOURCE], { type: "text/javascript" }));
  return new Worker(helperUrl);
}
