import { createTransport, type CreateTransportOptions, type Transport } from "@graphiql/toolkit";
import { credentials } from "../client/key.js";
import { createSocket } from "../client/socket.js";

const url = `${location.origin}/graphql`;

// Naming the method spares the server an OPTIONS request that it would refuse.
const http: CreateTransportOptions = { url, supportedMethods: ["POST"], enableIncrementalDelivery: false };

/** Sends the page's key, unless the headers editor holds another, by HTTP and by WebSocket alike. */
export const transport: Transport = {
  ...createTransport(http),
  send(request) {
    const headers = { ...credentials(), ...Object.fromEntries(new Headers(request.headers)) };
    return createTransport({ ...http, subscriptionClient: createSocket(headers) }).send({
      ...request,
      headers,
    });
  },
};

export async function ask(query: string, variables?: object): Promise<{ status?: number; data?: unknown }> {
  const headers = { "content-type": "application/json", ...credentials() };
  try {
    const response = await fetch(url, {
      method: "POST",
      headers,
      body: JSON.stringify({ query, variables }),
    });
    return { status: response.status, ...((await response.json()) as object) };
  } catch {
    // GraphiQL reports a server that is away by itself.
    return {};
  }
}
