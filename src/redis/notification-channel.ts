import { messageOf } from "../remote/errors.ts";
import { startTimer } from "../waiting/timer.ts";
import { Countdown } from "./countdown.ts";
import { type Driver, type Listener, RECONNECTED } from "./driver.ts";
import { redisTrouble } from "./error.ts";
import { isAfter, type Notification, parseNotification } from "./notification.ts";
import { LONGEST_WAIT_MS } from "./protocol.ts";
import type { WakeSchedule } from "./wake-schedule.ts";

/** How long the connection outlasts its last wait. */
const IDLE_MS = 1000;
/**
 * One failure may be just a lost connection. A second within this time is reported to the caller.
 */
const RETRY_MS = 1000;

interface Wait {
  /** The stream id of the last notification that this wait has seen. */
  position: string;
  onNotification(notification: Notification): void;
  end(error?: Error): void;
}

/**
 * Waits for a queue's notifications, with a blocking read of a Redis stream on its own connection.
 * A read does not consume what it reads, so it is safe to abandon or repeat, and every process sees
 * every notification.
 */
export class NotificationChannel {
  readonly #driver: Driver;
  readonly #key: string;
  readonly #timeoutMs: number;
  #listener: Listener | undefined = undefined;
  #database: number | undefined = undefined;
  /** The time-out of the read under way, if there is one. */
  #reading: Countdown | undefined = undefined;
  #wait: Wait | undefined = undefined;
  #idleTimer: NodeJS.Timeout | undefined = undefined;
  #failedAt: number = -Infinity;

  constructor(driver: Driver, key: string, timeoutMs: number) {
    this.#driver = driver;
    this.#key = key;
    this.#timeoutMs = timeoutMs;
  }

  /**
   * Passes each notification after `position` to `wakeSchedule`, and resolves at the time that the
   * schedule sets, or on `stop`. It may resolve early. Only one wait may run at a time.
   */
  wait(position: string, wakeSchedule: WakeSchedule, stop: AbortSignal): Promise<void> {
    clearTimeout(this.#idleTimer);
    return new Promise((resolve, reject) => {
      let cancelTimer: (() => void) | undefined;
      const wake = (): void => wait.end();
      const schedule = (): void => {
        cancelTimer?.();
        const waitMs = wakeSchedule.checkAt - performance.now();
        if (waitMs > 0) cancelTimer = startTimer(waitMs, wake);
        else wake();
      };
      const wait: Wait = {
        position,
        onNotification({ id, message }) {
          wait.position = id;
          wakeSchedule.onNotification(message);
          schedule();
        },
        end: (error) => {
          cancelTimer?.();
          stop.removeEventListener("abort", wake);
          this.#wait = undefined;
          this.#idleTimer = setTimeout(() => this.close(), IDLE_MS).unref();
          if (error === undefined) resolve();
          else reject(error);
        },
      };
      this.#wait = wait;
      stop.addEventListener("abort", wake);
      schedule();
      if (this.#wait === wait) void this.#listen(wait);
    });
  }

  close(): void {
    clearTimeout(this.#idleTimer);
    this.#reading?.stop();
    this.#listener?.close();
    this.#listener = this.#reading = undefined;
  }

  async #listen(wait: Wait): Promise<void> {
    const database = (await this.#driver.database()) ?? this.#database;
    if (this.#wait !== wait) return;
    if (database !== this.#database) this.close();
    this.#database = database;
    // If a read is already under way, from an earlier position, it will get the same notification.
    if (this.#reading === undefined) await this.#read(wait.position);
  }

  async #read(position: string): Promise<void> {
    const onSilence = (): void => this.#fail(new Error("it did not answer"));
    const reading = new Countdown(LONGEST_WAIT_MS + this.#timeoutMs, onSilence);
    this.#reading = reading;
    try {
      this.#listener ??= this.#driver.openListener(this.#database);
      const reply = await this.#listener.read(this.#key, position, LONGEST_WAIT_MS);
      if (this.#reading !== reading) return;
      if (reply === RECONNECTED) return this.#abandon();
      const notification = parseNotification(reply);
      reading.stop();
      this.#reading = undefined;
      if (notification && this.#wait && isAfter(notification.id, this.#wait.position))
        this.#wait.onNotification(notification);
      if (this.#wait !== undefined) void this.#read(this.#wait.position);
    } catch (error) {
      if (this.#reading === reading) this.#fail(error);
    }
  }

  #fail(cause: unknown): void {
    const isRepeated = performance.now() - this.#failedAt < RETRY_MS;
    this.#failedAt = performance.now();
    const problem = `Cannot wait for Redis: ${messageOf(cause)}`;
    this.#abandon(isRepeated ? redisTrouble(problem, false, { cause }) : undefined);
  }

  /** Closes the connection. With no error, the waiter then checks the queue and waits again. */
  #abandon(error?: Error): void {
    this.close();
    this.#wait?.end(error);
  }
}
