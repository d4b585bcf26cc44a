import type { RedisClientLike } from "../redis/client.ts";
import { messageOf } from "../remote/errors.ts";
import { log } from "./log.ts";

type RedisPackage = typeof import("redis");
type Client = ReturnType<typeof makeClient>;

const RECONNECT_MS = 250;
const CHECK_MS = 1000;
/**
 * How many checks in a row may get no answer. Checks are counted instead of time, so that a stall
 * of this process is not blamed on Redis.
 */
const SILENT_CHECKS = 5;

function makeClient({ createClient }: RedisPackage, url: string, mayRetry: () => boolean) {
  return createClient({
    url,
    disableOfflineQueue: true,
    socket: { reconnectStrategy: () => mayRetry() && RECONNECT_MS },
  });
}

/**
 * A client that is replaced when its connection falls silent, which the package does not notice.
 * A failure at the start is an error; after that, it reconnects for as long as it takes.
 */
export class RedisConnection implements RedisClientLike {
  /** Where Redis is, without any password. */
  readonly address: string;
  private readonly redis: RedisPackage;
  private readonly url: string;
  private client: Client;
  private state: "starting" | "up" | "down" = "starting";
  private silentChecks = 0;
  private watch: NodeJS.Timeout | undefined = undefined;

  constructor(redis: RedisPackage, url: string) {
    this.redis = redis;
    this.url = url;
    this.address = new URL(url).host;
    this.client = this.newClient();
  }

  get isOpen(): boolean {
    return this.client.isOpen;
  }

  get isReady(): boolean {
    return this.client.isReady;
  }

  /** Marks it as a plain client, which never resends. */
  get isPubSubActive(): boolean {
    return this.client.isPubSubActive;
  }

  readonly withCommandOptions: RedisClientLike["withCommandOptions"] = (options) =>
    this.client.withCommandOptions(options);

  duplicate(): Client {
    return makeClient(this.redis, this.url, () => false);
  }

  async connect(): Promise<void> {
    await this.client.connect();
    this.watch = setInterval(() => this.check(), CHECK_MS).unref();
  }

  destroy(): void {
    clearInterval(this.watch);
    if (this.client.isOpen) this.client.destroy();
  }

  private newClient(): Client {
    const client = makeClient(this.redis, this.url, () => this.state !== "starting");
    client.on("error", (error) => {
      if (client !== this.client || client.isReady) return;
      // It is trying again by itself.
      this.silentChecks = 0;
      this.noteLoss(messageOf(error));
    });
    client.on("ready", () => {
      if (this.state === "down") log(`Redis at ${this.address} is back`);
      this.state = "up";
      this.silentChecks = 0;
    });
    return client;
  }

  private noteLoss(reason: string): void {
    if (this.state !== "up") return;
    this.state = "down";
    log(`lost Redis at ${this.address} (${reason}); commands fail until it is back`);
  }

  private check(): void {
    const { client } = this;
    // A refusal is an answer too.
    const onAnswer = (): void => {
      if (client === this.client) this.silentChecks = 0;
    };
    if (this.silentChecks++ === 0 && client.isReady) client.ping().then(onAnswer, onAnswer);
    if (this.silentChecks <= SILENT_CHECKS) return;
    this.noteLoss(`silent for ${(SILENT_CHECKS * CHECK_MS) / 1000} s; reconnecting`);
    this.silentChecks = 0;
    this.client = this.newClient();
    if (client.isOpen) client.destroy();
    this.client.connect().catch(() => {});
  }
}
