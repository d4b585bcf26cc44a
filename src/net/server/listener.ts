import { once } from "node:events";
import {
  type AddressInfo,
  createServer as createTcpServer,
  type Server,
  type Socket,
} from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { hasCode, messageOf } from "../../remote/errors.ts";
import { formatAddress, KEEP_ALIVE_MS } from "../wire/sockets.ts";
import type { CommandHandler } from "./command-handler.ts";
import { hangUp, ServerConnection } from "./connection.ts";
import { descriptorsForClients } from "./descriptors.ts";
import { ListBudget } from "./list-budget.ts";
import type { ServerSettings } from "./options.ts";

/** Clients past the limit that may be waiting for their error reply; more are just dropped. */
const MAX_REFUSALS = 1024;
/** The same limit, when file descriptors are short. */
const MIN_REFUSALS = 8;
const HANDSHAKE_MS = 10_000;
/** Keeps a web page from filling the log. */
const WARNING_INTERVAL_MS = 1000;

/** Takes connections, plain or by TLS, and gives each its `ServerConnection`. */
export class Listener {
  private readonly server: Server;
  private readonly handler: CommandHandler;
  private readonly settings: ServerSettings;
  private readonly lists = new ListBudget();
  private readonly connections = new Set<ServerConnection>();
  /** Sockets whose TLS handshake is under way, by their peer's address. */
  private readonly handshakes = new Map<string, Socket>();
  /** The setting, or less if the process may not open that many files. */
  private readonly maxConnections: number;
  private warnedAt: number = -Infinity;

  constructor(handler: CommandHandler, settings: ServerSettings) {
    this.handler = handler;
    this.settings = settings;
    const options = {
      allowHalfOpen: true,
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: KEEP_ALIVE_MS,
    };
    this.server =
      settings.tls === undefined
        ? createTcpServer(options, (socket) => this.accept(socket))
        : this.createTlsServer({ handshakeTimeout: HANDSHAKE_MS, ...settings.tls, ...options });
    const descriptors = Math.max(descriptorsForClients(), 1 + MIN_REFUSALS);
    this.maxConnections = Math.min(settings.maxConnections, descriptors - MIN_REFUSALS);
    this.server.maxConnections = Math.min(this.maxConnections + MAX_REFUSALS, descriptors);
  }

  async listen(): Promise<AddressInfo> {
    const { host, port, onError } = this.settings;
    try {
      await once(this.server.listen(port, host), "listening");
    } catch (cause) {
      const reason = hasCode(cause, "EADDRINUSE") ? "the port is already in use" : messageOf(cause);
      throw new Error(`cannot listen on ${formatAddress(host, port)}: ${reason}`, { cause });
    }
    return this.server.on("error", onError).address() as AddressInfo;
  }

  /** No command runs after this call. Resolves once every connection has closed. */
  stop(): Promise<unknown> {
    for (const connection of this.connections) connection.stop();
    for (const socket of this.handshakes.values()) socket.destroy();
    return new Promise((resolve) => this.server.close(resolve));
  }

  private createTlsServer(options: object): Server {
    const peerOf = (socket: Socket): string => `${socket.remoteAddress} ${socket.remotePort}`;
    try {
      return createTlsServer(options, (socket) => {
        this.handshakes.delete(peerOf(socket));
        this.accept(socket);
      })
        .on("connection", (socket: Socket) => {
          const peer = peerOf(socket);
          this.handshakes.set(peer, socket);
          socket.on("close", () => this.handshakes.delete(peer));
        })
        .on("tlsClientError", (error, socket) => {
          this.settings.onDebug?.(`a TLS handshake failed: ${messageOf(error)}`);
          socket.destroy();
        });
    } catch (cause) {
      throw new Error(`cannot use the TLS key and certificate: ${messageOf(cause)}`, { cause });
    }
  }

  private accept(socket: Socket): void {
    const { connections, maxConnections, settings } = this;
    const { dialect, onDebug } = settings;
    // A reset concerns that client alone, and "close" follows.
    socket.on("error", (error) => onDebug?.(`a client failed: ${error.message}`));
    if (connections.size >= maxConnections) {
      if (maxConnections < settings.maxConnections) {
        this.warn(`refused a client: the limit on open files (ulimit -n) allows ${maxConnections}`);
      }
      hangUp(socket, dialect.trouble(`Too many connections: the limit is ${maxConnections}`));
      return;
    }
    const connection = new ServerConnection(socket, this.handler, this.lists, settings, this.warn);
    connections.add(connection);
    socket.on("close", () => connections.delete(connection));
  }

  private readonly warn = (text: string): void => {
    if (performance.now() - this.warnedAt < WARNING_INTERVAL_MS) return;
    this.warnedAt = performance.now();
    this.settings.onWarning(text);
  };
}
