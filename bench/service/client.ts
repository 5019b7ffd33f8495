import { once } from "node:events";
import { Agent, type IncomingMessage, request } from "node:http";
import { json } from "node:stream/consumers";
import type { FormattedExecutionResult } from "graphql";
import { createClient } from "graphql-ws";
import WebSocket from "ws";

type Variables = Record<string, unknown>;

/** GraphQL by HTTP and by WebSocket. It never retries, so that a test sees every failure. */
export class Client {
  readonly #url: string;
  readonly #headers: Record<string, string>;
  readonly #agent = new Agent({ keepAlive: true });
  readonly #socket;

  constructor(url: string, key?: string) {
    this.#url = `${url}/graphql`;
    this.#headers = key ? { authorization: `Bearer ${key}` } : {};
    this.#socket = createClient({
      url: this.#url.replace(/^http/, "ws"),
      webSocketImpl: WebSocket,
      connectionParams: this.#headers,
      retryAttempts: 0,
      lazyCloseTimeout: 1000,
    });
  }

  /** The whole answer, errors included. */
  async send<Data>(
    query: string,
    variables?: Variables,
  ): Promise<FormattedExecutionResult<Data> & { status?: number }> {
    const headers = { ...this.#headers, "content-type": "application/json" };
    const call = request(this.#url, { method: "POST", agent: this.#agent, headers });
    const [response] = (await once(call.end(JSON.stringify({ query, variables })), "response")) as [
      IncomingMessage,
    ];
    return { status: response.statusCode, ...((await json(response)) as FormattedExecutionResult<Data>) };
  }

  /** The data of an answer without errors. */
  async request<Data>(query: string, variables?: Variables): Promise<Data> {
    return dataOf(await this.send<Data>(query, variables));
  }

  /** The data of each event. */
  async *subscribe<Data>(query: string, variables?: Variables): AsyncGenerator<Data> {
    for await (const event of this.#socket.iterate<Data>({ query, variables })) yield dataOf(event);
  }

  async close(): Promise<void> {
    this.#agent.destroy();
    await Promise.resolve(this.#socket.dispose()).catch(() => undefined);
  }
}

function dataOf<Data>({ data, errors }: { data?: Data | null; errors?: unknown }): Data {
  if (errors !== undefined || !data) throw new Error(JSON.stringify(errors));
  return data;
}
