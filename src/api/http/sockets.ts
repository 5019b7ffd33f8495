import { setMaxListeners } from "node:events";
import { IncomingMessage, type Server, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { CloseCode, type Context as SocketContext, type SubscribePayload } from "graphql-ws";
import { type Extra, useServer } from "graphql-ws/use/ws";
import { WebSocket, WebSocketServer } from "ws";
import { refusalAt } from "../../catalog/limits.js";
import { Refusal } from "../../jobs/refusal.js";
import { type Credentials, isUnwelcome } from "../access.js";
import { type Context, createContext, type Services } from "../context.js";
import { asGraphqlError, describeError, statusOf } from "../errors.js";
import { describeEvent, prepare } from "./subscribers.js";

const TOO_BIG = 1009;
/** Clients reconnect after this code. */
const TRY_AGAIN_LATER = 1013;
/** A reason for closing may have 123 bytes. */
const KEY_NEEDED =
  'UNAUTHENTICATED: send connectionParams { authorization: "Bearer KEY" }; "uncross keys show" prints the first key';

type Connection = SocketContext<Record<string, unknown> | undefined, Extra>;

/**
 * Node hands every request with `Upgrade` to the listener for upgrades, also the `h2c` that Java offers by default.
 * It goes by this property, so a server with these requests answers all but WebSockets in plain HTTP.
 * (`shouldUpgradeCallback` does the same, but Node 20 lacks it.)
 */
export class UpgradingToWebSocketOnly extends IncomingMessage {
  declare private offersUpgrade: boolean;

  get upgrade(): boolean {
    return this.offersUpgrade && this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(isOffered: boolean) {
    this.offersUpgrade = isOffered;
  }
}

/** GraphQL over WebSocket, with the access rules and the limits that hold over HTTP. */
export function serveSockets(http: Server, services: Services): void {
  const { access, limits, log } = services;
  const admitted = new WeakMap<WebSocket, { credentials: Credentials; gone: AbortSignal }>();
  const options = { noServer: true, maxPayload: limits.messageBytes, WebSocket: scanningSocket(services) };
  const server = new WebSocketServer(options);

  async function upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): Promise<void> {
    stream.on("error", () => stream.destroy());
    try {
      if (!/^\/graphql\/?(\?|$)/.test(request.url ?? ""))
        throw new Refusal("NOT_FOUND", "Connect to /graphql.");
      access.refuseUnlistedOrigins(request);
      await access.refuseOtherSites(request);
      server.handleUpgrade(request, stream, head, (socket) => server.emit("connection", socket, request));
    } catch (error) {
      const status = statusOf(describeError(error, log));
      const answer = `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ""}\r\nConnection: close\r\n\r\n`;
      stream.end(answer, () => stream.destroy());
    }
  }

  async function onConnect({ connectionParams, extra: { socket, request } }: Connection): Promise<boolean> {
    const given = connectionParams?.authorization ?? connectionParams?.Authorization;
    const { headers, httpVersion } = request;
    const authorization = typeof given === "string" ? given : headers.authorization;
    const credentials = { httpVersion, headers: { ...headers, authorization } };
    const turnAway = () => end(socket, CloseCode.Forbidden, KEY_NEEDED);
    try {
      await access.admit(credentials);
    } catch (error) {
      if (isUnwelcome(error)) turnAway();
      else end(socket, TRY_AGAIN_LATER, String(describeError(error, log).extensions?.code));
      return false;
    }
    if (socket.readyState !== socket.OPEN) return false;
    const gone = new AbortController();
    setMaxListeners(0, gone.signal);
    admitted.set(socket, { credentials, gone: gone.signal });
    services.watchKey(credentials, gone.signal, turnAway);
    socket.once("close", () => gone.abort());
    return true;
  }

  async function begin({ subscriptions, extra }: Connection, payload: SubscribePayload) {
    if (Object.keys(subscriptions).length > limits.subscriptions)
      throw refusalAt(limits, "subscriptions", "Too many operations are open on this connection");
    const peer = admitted.get(extra.socket);
    if (!peer || peer.gone.aborted) throw new Refusal("UNAVAILABLE", "The connection has closed.");
    return prepare(createContext(services, await access.admit(peer.credentials), peer.gone), payload);
  }

  /** Each subscription waits for its last message to be sent, so only many large ones get this far. */
  function dropIfSlow(socket: WebSocket): void {
    if (socket.bufferedAmount > limits.unsentBytes) socket.terminate();
  }

  useServer(
    {
      isProd: true,
      onConnect,
      onSubscribe: (connection, _id, payload) =>
        begin(connection, payload).catch((error: unknown) => [asGraphqlError(error)]),
      onNext: ({ extra }, _id, _payload, { contextValue }, result) => {
        dropIfSlow(extra.socket);
        return describeEvent(result, contextValue as Context);
      },
      onError: (_connection, _id, _payload, errors) => errors.map((error) => describeError(error, log)),
    },
    server,
  );
  server.on("connection", (socket) => {
    // graphql-ws would print a client's bad frame as an internal error; ws closes the socket either way.
    socket.removeAllListeners("error").on("error", (err) => log.debug({ err }, "socket failed"));
    for (const event of ["message", "ping"]) socket.on(event, () => dropIfSlow(socket));
  });
  http.on("upgrade", (request, stream, head) => void upgrade(request, stream, head));
  services.closing.addEventListener("abort", () => {
    server.close();
    for (const socket of server.clients) end(socket, 1001, "The service is stopping");
  });
}

/** graphql-ws parses whatever message it is given, even before a key is shown. */
const scanningSocket = ({ queries }: Services): typeof WebSocket =>
  class extends WebSocket {
    override emit(event: string, ...args: unknown[]): boolean {
      try {
        if (event === "message") queries.refuseLargeJson(args[0] as Buffer);
      } catch {
        end(this, TOO_BIG, "LIMIT_EXCEEDED: the message is nested too deeply, or has too many values");
        return false;
      }
      return super.emit(event, ...args);
    }
  };

/** A peer that ignores the closing handshake is cut off. */
function end(socket: WebSocket, code: number, reason: string): void {
  socket.close(code, reason);
  setTimeout(() => socket.terminate(), 1000).unref();
}
