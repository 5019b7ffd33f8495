import { keepKey, remembersKey } from "./key.js";
import { send } from "./transport.js";
import { hasCode } from "./problem.js";

const KEY_SCOPE = "{ service { readOnlyLibraryId } }";
type Scope = Record<"service", { readOnlyLibraryId: string | null }>;

/** Keeps a key unless the server refuses it, so that a wrong one never displaces one that works. */
export async function signIn(key: string, { remember }: { remember: boolean }): Promise<void> {
  // Anything else cannot be sent in a header.
  if (!/^[!-~]+$/.test(key)) throw new Error("A key has no spaces, and only ASCII characters.");
  const answer = await send<Scope>(KEY_SCOPE, {}, { key }).catch((error: unknown) => {
    if (hasCode(error, "UNAUTHENTICATED")) throw error;
  });
  // An owner who tries a read-only link keeps their own key.
  keepKey(key, { remember: remember && !(answer?.service.readOnlyLibraryId && remembersKey()) });
}

const keyInAddress = () => new URLSearchParams(location.hash.slice(1)).get("key");

/** Takes the key out of an address that ends in `#key=KEY`, as the service prints it. Gives the refusal, if any. */
export async function signInFromAddress(): Promise<Error | undefined> {
  // Where only the fragment changes, the browser loads nothing, and all that is on show is the old key's.
  addEventListener("hashchange", () => keyInAddress() !== null && location.reload());
  const key = keyInAddress();
  if (key === null) return undefined;
  history.replaceState(history.state, "", location.pathname + location.search);
  return signIn(key, { remember: true }).then(
    () => undefined,
    () => new Error("The key in that address is unknown here, or has been revoked."),
  );
}
