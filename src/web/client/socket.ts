import { type Client, createClient } from "graphql-ws";
import { credentials } from "./key.js";

/** A connection that died in silence is noticed only when something is sent. */
const PING_MS = 15_000;

/** It connects when first used, and leaves reconnecting to its user. */
export function createSocket(connectionParams = credentials()): Client {
  const url = `${location.origin.replace(/^http/, "ws")}/graphql`;
  return createClient({ url, connectionParams, retryAttempts: 0, keepAlive: PING_MS });
}
