import { type Client, type ClientOptions, createClient } from "graphql-ws";
import { BASE } from "./base.js";
import { credentials } from "./key.js";

/** A connection that died in silence is noticed only when something is sent. */
const PING_MS = 15_000;

/** It connects when first used. */
export function createSocket(options: Partial<ClientOptions>): Client {
  const url = `${location.origin.replace(/^http/, "ws")}${BASE}/graphql`;
  return createClient({ url, connectionParams: () => credentials(), keepAlive: PING_MS, ...options });
}
