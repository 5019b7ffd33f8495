/** How the pages reach the service: by HTTP, and by WebSocket. */
import { type ClientOptions, createClient } from "graphql-ws";
import { BASE } from "./base.js";
import { credentials, currentKey, dropKey } from "./key.js";
import { type ErrorBody, hasCode, Problem } from "./problem.js";

/** A connection that died in silence is noticed only when something is sent. */
const PING_MS = 15_000;

type KeyListener = (refusal: Error | undefined) => void;

let onKeyNeeded: KeyListener | undefined;
let lastRefusal: Error | undefined;

/** The listener is told when no key is left to try, and why the last one was refused if there was one. */
export function whenKeyNeeded(listener: KeyListener): void {
  onKeyNeeded = listener;
}

async function post(path: string, { body, signal }: RequestInit, key: string | null): Promise<unknown> {
  const type = body instanceof File ? "application/octet-stream" : "application/json";
  const headers = { "content-type": type, ...credentials(key) };
  const response = await fetch(BASE + path, { method: "POST", headers, body, signal }).catch(() => undefined);
  const answer = (await response?.json().catch(() => undefined)) as { errors?: ErrorBody[] } | undefined;
  signal?.throwIfAborted();
  if (answer?.errors?.length) throw new Problem(answer.errors[0]);
  if (answer && response?.ok) return answer;
  // What is left comes from a proxy, or from nobody.
  if (response && response.status >= 400 && response.status < 502) {
    throw new Problem({ message: `The server answered with HTTP status ${response.status}.` });
  }
  throw new Problem({ message: "The server cannot be reached.", extensions: { code: "UNAVAILABLE" } });
}

/** A key that is refused is forgotten. The server may need none; if it does, the page asks for one. */
async function postWithStoredKey(path: string, content: RequestInit): Promise<unknown> {
  const key = currentKey();
  try {
    return await post(path, content, key);
  } catch (error) {
    if (!hasCode(error, "UNAUTHENTICATED")) throw error;
    if (key !== null) {
      lastRefusal = new Error("The key that this browser had is unknown here, or has been revoked.");
      if (key === currentKey()) dropKey();
      return postWithStoredKey(path, content);
    }
    onKeyNeeded?.(lastRefusal);
    throw error;
  }
}

/** Sends an operation once. With `key`, it tries that key in place of the stored one. */
export async function send<Result>(
  query: string,
  variables?: object,
  { signal, key }: { signal?: AbortSignal; key?: string } = {},
): Promise<Result> {
  const content = { body: JSON.stringify({ query, variables }), signal };
  const answer = await (key ? post("/graphql", content, key) : postWithStoredKey("/graphql", content));
  return (answer as { data: Result }).data;
}

/** Hands a file to the service as it is, and gives the id by which it can be inspected and imported. */
export async function uploadFile(file: File): Promise<string> {
  const path = `/files?${new URLSearchParams({ fileName: file.name })}`;
  const answer = await postWithStoredKey(path, { body: file });
  return (answer as { id: string }).id;
}

/** It connects when first used. */
export function createSocket(options: Partial<ClientOptions>) {
  const url = `${location.origin.replace(/^http/, "ws")}${BASE}/graphql`;
  return createClient({ url, connectionParams: () => credentials(), keepAlive: PING_MS, ...options });
}
