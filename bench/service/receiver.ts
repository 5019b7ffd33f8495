import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";

export interface Call extends Pick<IncomingMessage, "url" | "headers"> {
  /** Undefined unless the signature holds. */
  event?: { type: string; data: { id: string; state: string } };
  response: ServerResponse;
}

/** A caller's server for webhooks, on loopback. `env` lets a service send to it. */
export async function startReceiver(answer: (call: Call) => unknown = ({ response }) => response.end()) {
  const secret = `whsec_${randomBytes(24).toString("base64")}`;
  const calls: Call[] = [];

  async function receive(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const call: Call = { url: request.url, headers: request.headers, response };
    calls.push(call);
    const body = await text(request);
    call.event = new Webhook(secret).verify(body, request.headers as Record<string, string>) as Call["event"];
    await answer(call);
  }

  const server = createServer((request, response) => {
    receive(request, response).catch(() => response.writeHead(400).end());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    origin,
    env: { UNCROSS_WEBHOOK_ORIGINS: origin, UNCROSS_WEBHOOK_SECRET: secret },
    calls,
    callsFor: (jobId: string) => calls.filter(({ event }) => event?.data.id === jobId),
    close: () => server.close().closeAllConnections(),
  };
}
