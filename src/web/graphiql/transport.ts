import { createTransport, type CreateTransportOptions, type Transport } from "@graphiql/toolkit";
import { BASE } from "../client/base.js";
import { credentials } from "../client/key.js";
import { createSocket } from "../client/socket.js";

const url = `${location.origin}${BASE}/graphql`;

// Naming the method spares the server an OPTIONS request that it would refuse.
const http: CreateTransportOptions = { url, supportedMethods: ["POST"], enableIncrementalDelivery: false };

/** Sends the page's key, unless the headers editor holds another, by HTTP and by WebSocket alike. */
export const transport: Transport = {
  ...createTransport(http),
  send(request) {
    const headers = { ...credentials(), ...Object.fromEntries(new Headers(request.headers)) };
    const subscriptionClient = createSocket({ connectionParams: headers, retryAttempts: 0 });
    return createTransport({ ...http, subscriptionClient }).send({ ...request, headers });
  },
};
