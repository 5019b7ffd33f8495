// The API key of this tab. It is no cookie, which every other port of the same host would get too: a browser's
// storage belongs to one origin.
import { BASE } from "./base.js";

const NAME = `uncross.key${BASE}`;

/** The tab keeps the key that it starts with, so that a key given to another tab never moves it to another workspace. */
let key = sessionStorage.getItem(NAME) ?? localStorage.getItem(NAME);
if (key !== null) sessionStorage.setItem(NAME, key);

export const currentKey = (): string | null => key;

export const remembersKey = (): boolean => localStorage.getItem(NAME) !== null;

export function keepKey(accepted: string, { remember }: { remember: boolean }): void {
  key = accepted;
  for (const storage of remember ? [sessionStorage, localStorage] : [sessionStorage])
    storage.setItem(NAME, key);
}

export function dropKey(): void {
  for (const storage of [sessionStorage, localStorage]) {
    if (storage.getItem(NAME) === key) storage.removeItem(NAME);
  }
  key = null;
}

export function forgetKeys(): void {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(NAME);
}

/** Serves as HTTP headers and as a WebSocket's connection parameters. */
export function credentials(sent = key): Record<string, string> {
  return sent === null ? {} : { authorization: `Bearer ${sent}` };
}
