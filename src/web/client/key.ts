const NAME = "uncross.key";

export function storedKey(): string | null {
  return sessionStorage.getItem(NAME) ?? localStorage.getItem(NAME);
}

export function storeKey(key: string, { remember }: { remember: boolean }): void {
  (remember ? localStorage : sessionStorage).setItem(NAME, key);
}

export function forgetKey(): void {
  sessionStorage.removeItem(NAME);
  localStorage.removeItem(NAME);
}

/** Serves as HTTP headers and as a WebSocket's connection parameters. */
export function credentials(key = storedKey()): Record<string, string> {
  return key === null ? {} : { authorization: `Bearer ${key}` };
}
