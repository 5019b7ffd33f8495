import DataLoader from "dataloader";
import type { IncomingMessage } from "node:http";
import { RateLimiterMemory, RateLimiterRes } from "rate-limiter-flexible";
import { type Limits, refusalAt } from "../catalog/limits.js";
import { UNCACHED } from "../catalog/loaders.js";
import { Refusal } from "../jobs/refusal.js";
import { pause } from "../jobs/waiting.js";
import { anyKeyExists, DEFAULT_WORKSPACE, findGrants, type Grant } from "../store/apiKeys.js";
import type { Database } from "../store/client.js";
import { type ApiSettings, isLoopback } from "./settings.js";

export type Credentials = Pick<IncomingMessage, "headers" | "httpVersion">;

export const HOW_TO_GET_A_KEY =
  'Send one as "Authorization: Bearer KEY". Where the service runs, "uncross keys show" prints the first key, and "uncross keys create WORKSPACE" makes another.';
const RECHECK_MS = 1000;
const PROXY_HEADER = /^(via|forwarded|x-forwarded-.*|x-real-ip|.*-(client|connecting)-ip)$/;

export interface Caller {
  workspace: string;
  keyRequired: boolean;
  /** Set for a read-only key. */
  onlyLibraryId?: string;
  /** The one that was sent. */
  key?: string;
}

export const callerWith = ({ workspace, libraryId }: Grant): Caller => ({
  workspace,
  keyRequired: true,
  onlyLibraryId: libraryId ?? undefined,
});

/** Decides who is let in. Nothing that could let someone in is cached: a new or revoked key counts at once. */
export class Access {
  readonly #requests: RateLimiterMemory;
  readonly #grants: DataLoader<string, Grant | undefined>;
  readonly #anyKey: DataLoader<"any", boolean>;
  /** Once true it stays so, since keys are revoked but never deleted. */
  #keyRequired: boolean;

  constructor(
    db: Database,
    private readonly limits: Limits,
    private readonly settings: ApiSettings,
  ) {
    this.#keyRequired = !settings.keyless;
    this.#requests = new RateLimiterMemory({ points: limits.requestsPerMinute, duration: 60 });
    this.#grants = new DataLoader((keys) => findGrants(db, keys), UNCACHED);
    this.#anyKey = new DataLoader(
      async (asks) => Array<boolean>(asks.length).fill(await anyKeyExists(db)),
      UNCACHED,
    );
  }

  async identify(credentials: Credentials): Promise<Caller> {
    const key = /^Bearer +(\S+) *$/i.exec(credentials.headers.authorization ?? "")?.[1];
    const grant = key === undefined ? undefined : await this.#grants.load(key);
    if (grant) return { ...callerWith(grant), key };
    if (key !== undefined)
      throw new Refusal("UNAUTHENTICATED", `This key is unknown, or has been revoked. ${HOW_TO_GET_A_KEY}`);
    if (await this.#needsKey())
      throw new Refusal("UNAUTHENTICATED", `This service needs a key. ${HOW_TO_GET_A_KEY}`);
    if (!this.#isWelcomeWithoutKey(credentials)) throw otherSite();
    return { workspace: DEFAULT_WORKSPACE, keyRequired: false };
  }

  /** Identifies the caller of one request or operation, unless a link has, and counts it against the workspace's rate. */
  async admit(credentials: Credentials, linked?: Caller): Promise<Caller> {
    const caller = linked ?? (await this.identify(credentials));
    // A library's readers have a rate of their own, so that they cannot use up its owner's.
    await this.#requests.consume(caller.onlyLibraryId ?? caller.workspace).catch((refusal: unknown) => {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const seconds = Math.ceil(refusal.msBeforeNext / 1000);
      throw refusalAt(this.limits, "requestsPerMinute", "Too many requests in one minute", seconds);
    });
    return caller;
  }

  /** For requests that carry no key yet. Where keys are needed, another site can do nothing without one. */
  async refuseOtherSites(credentials: Credentials): Promise<void> {
    if (!this.#isWelcomeWithoutKey(credentials) && !(await this.#needsKey())) throw otherSite();
  }

  /** Browsers apply no CORS to a WebSocket, so the operator's list is applied here. */
  refuseUnlistedOrigins({ headers: { host, origin } }: Credentials): void {
    const { corsOrigins, publicUrl } = this.settings;
    if (corsOrigins.length === 0 || origin === undefined || corsOrigins.includes(origin)) return;
    if (publicUrl && origin === new URL(publicUrl).origin) return;
    if (origin.replace(/^https?:\/\//, "") === host?.toLowerCase()) return;
    throw new Refusal("FORBIDDEN", "This origin is not listed in UNCROSS_CORS_ORIGINS.");
  }

  #isWelcomeWithoutKey(credentials: Credentials): boolean {
    const { host = "", origin = "" } = credentials.headers;
    if (cameThroughProxy(credentials)) return false;
    return isOwnSite(host, this.settings.corsOrigins.includes(origin) ? "" : origin);
  }

  async #needsKey(): Promise<boolean> {
    if (!this.#keyRequired && (await this.#anyKey.load("any"))) this.#keyRequired = true;
    return this.#keyRequired;
  }
}

export const isUnwelcome = (error: unknown): error is Refusal =>
  error instanceof Refusal && (error.code === "UNAUTHENTICATED" || error.code === "FORBIDDEN");

/** Until its `gone` aborts, a subscriber is turned away if its key is revoked, or if it has none once one is needed. */
export function keyWatch(access: Access, closing: AbortSignal) {
  const checks = new Set<() => Promise<unknown>>();
  async function recheck(): Promise<void> {
    while (!closing.aborted)
      await Promise.all([...Array.from(checks, (check) => check()), pause(RECHECK_MS, closing)]);
  }
  void recheck();
  return (credentials: Credentials, gone: AbortSignal, turnAway: (refusal: Refusal) => void): void => {
    const check = () =>
      access.identify(credentials).catch((error: unknown) => isUnwelcome(error) && turnAway(error));
    if (!gone.aborted) checks.add(check);
    gone.addEventListener("abort", () => checks.delete(check));
  };
}

export function refuseReadOnly({ onlyLibraryId }: Caller): void {
  if (onlyLibraryId) throw new Refusal("FORBIDDEN", "This key can only read one library.");
}

const otherSite = () =>
  new Refusal(
    "FORBIDDEN",
    "Under UNCROSS_KEYLESS, this service answers only at a loopback address, not through a proxy, and to no other web site but those in UNCROSS_CORS_ORIGINS.",
  );

/** Whoever reaches a proxy would count as a local user. nginx adds no header by default, but speaks HTTP/1.0. */
function cameThroughProxy({ headers, httpVersion }: Credentials): boolean {
  return httpVersion === "1.0" || Object.keys(headers).some((name) => PROXY_HEADER.test(name));
}

/** `Host` keeps out a site whose name has been pointed at loopback; `Origin`, a page of any other site. */
function isOwnSite(host: string, origin: string): boolean {
  const loopbackPort = (authority: string) => {
    const [, hostname = "", port = "80"] = /^(\[[^\]]+\]|[^:]+)(?::(\d+))?$/.exec(authority) ?? [];
    return isLoopback(hostname) ? port : undefined;
  };
  const port = loopbackPort(host);
  if (port === undefined) return false;
  return origin === "" || loopbackPort(origin.replace(/^https?:\/\//, "")) === port;
}
