import { countWaiting, setKeyNeeded } from "./connection.js";
import { credentials, forgetKey, storedKey } from "./key.js";
import type { Operation } from "./operation.js";
import { type ErrorBody, hasCode, Problem } from "./problem.js";

const RETRY_MS = 1000;

interface Post {
  body: BodyInit;
  type: string;
  signal?: AbortSignal;
}

async function post(path: string, { body, type, signal }: Post, key: string | null): Promise<unknown> {
  const headers = { "content-type": type, ...credentials(key) };
  const response = await fetch(path, { method: "POST", headers, body, signal }).catch(() => undefined);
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
async function postWithStoredKey(path: string, content: Post): Promise<unknown> {
  const key = storedKey();
  try {
    return await post(path, content, key);
  } catch (error) {
    if (!hasCode(error, "UNAUTHENTICATED")) throw error;
    if (key === storedKey()) forgetKey();
    if (key !== storedKey()) return postWithStoredKey(path, content);
    setKeyNeeded(true);
    throw error;
  }
}

/** Sends an operation once. With `key`, it tries that key in place of the stored one. */
export async function request<Result, Variables>(
  operation: Operation<Result, Variables>,
  variables: NoInfer<Variables>,
  { signal, key }: { signal?: AbortSignal; key?: string } = {},
): Promise<Result> {
  const body = JSON.stringify({ query: operation.text, variables });
  const content = { body, type: "application/json", signal };
  const answer = await (key ? post("/graphql", content, key) : postWithStoredKey("/graphql", content));
  return (answer as { data: Result }).data;
}

/** Hands a file to the service as it is, and gives the id by which it can be inspected and imported. */
export async function uploadFile(file: File): Promise<string> {
  const path = `/files?${new URLSearchParams({ fileName: file.name })}`;
  const answer = await postWithStoredKey(path, { body: file, type: "application/octet-stream" });
  return (answer as { id: string }).id;
}

export async function pauseBeforeRetry(signal: AbortSignal): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  signal.throwIfAborted();
}

/** Repeats a read for as long as the server is away. */
export async function patiently<Result>(read: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
  let lost = false;
  try {
    while (true) {
      try {
        return await read();
      } catch (error) {
        if (!hasCode(error, "UNAVAILABLE")) throw error;
      }
      if (!lost) countWaiting(1);
      lost = true;
      await pauseBeforeRetry(signal);
    }
  } finally {
    if (lost) countWaiting(-1);
  }
}
