import type { IncomingHttpHeaders } from "node:http";
import { isIPv4 } from "node:net";
import DataLoader from "dataloader";
import { RateLimiterMemory, RateLimiterRes } from "rate-limiter-flexible";
import { anyKeyExists, DEFAULT_WORKSPACE, findWorkspaces } from "../store/apiKeys.js";
import type { Database } from "../store/client.js";
import { ApiError } from "./errors.js";
import { type Limits, pastLimit } from "../catalog/limits.js";
import { UNCACHED } from "./loaders.js";

export type Credentials = Pick<IncomingHttpHeaders, "authorization" | "host" | "origin">;

export interface Caller {
  workspace: string;
  keyRequired: boolean;
}

/** Decides who is let in. Nothing that could let someone in is cached: a new or revoked key counts at once. */
export class Access {
  readonly #limits: Limits;
  readonly #requests: RateLimiterMemory;
  readonly #workspaces: DataLoader<string, string | undefined>;
  readonly #anyKey: DataLoader<"any", boolean>;
  readonly #origins: string[];
  /** Once true it stays so, since keys are revoked but never deleted. */
  #keyRequired: boolean;

  constructor(db: Database, listeningOn: string, limits: Limits, corsOrigins: string[] = []) {
    this.#origins = corsOrigins;
    this.#limits = limits;
    this.#keyRequired = !isLoopback(listeningOn);
    this.#requests = new RateLimiterMemory({ points: limits.requestsPerMinute, duration: 60 });
    this.#workspaces = new DataLoader((keys) => findWorkspaces(db, keys), UNCACHED);
    this.#anyKey = new DataLoader(
      async (asks) => Array<boolean>(asks.length).fill(await anyKeyExists(db)),
      UNCACHED,
    );
  }

  async identify(credentials: Credentials): Promise<Caller> {
    const key = /^Bearer +(\S+) *$/i.exec(credentials.authorization ?? "")?.[1];
    const workspace = key === undefined ? undefined : await this.#workspaces.load(key);
    if (workspace !== undefined) return { workspace, keyRequired: true };
    if (key !== undefined) throw new ApiError("UNAUTHENTICATED", "This key is unknown, or has been revoked.");
    if (await this.#needsKey()) {
      throw new ApiError(
        "UNAUTHENTICATED",
        'This service needs a key. Make one with "uncross keys create WORKSPACE", and send it as "Authorization: Bearer KEY".',
      );
    }
    if (!this.#isWelcomeWithoutKey(credentials)) throw otherSite();
    return { workspace: DEFAULT_WORKSPACE, keyRequired: false };
  }

  /** Identifies the caller of one request or operation, and counts it against the workspace's rate. */
  async admit(credentials: Credentials): Promise<Caller> {
    const caller = await this.identify(credentials);
    await this.#requests.consume(caller.workspace).catch((refusal: unknown) => {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const message = pastLimit("Too many requests in one minute", this.#limits, "requestsPerMinute");
      throw new ApiError("RATE_LIMITED", message, {
        retryAfterSeconds: Math.ceil(refusal.msBeforeNext / 1000),
      });
    });
    return caller;
  }

  /** For requests that carry no key yet. Where keys are needed, another site can do nothing without one. */
  async refuseOtherSites(credentials: Credentials): Promise<void> {
    if (!this.#isWelcomeWithoutKey(credentials) && !(await this.#needsKey())) throw otherSite();
  }

  /** Browsers apply no CORS to a WebSocket, so the operator's list is applied here. */
  refuseUnlistedOrigins({ host, origin }: Credentials): void {
    if (this.#origins.length === 0 || origin === undefined || this.#origins.includes(origin)) return;
    if (origin.replace(/^https?:\/\//, "") === host?.toLowerCase()) return;
    throw new ApiError("FORBIDDEN", "This origin is not listed in UNCROSS_CORS_ORIGINS.");
  }

  #isWelcomeWithoutKey({ host, origin = "" }: Credentials): boolean {
    return isOwnSite({ host, origin: origin === "" || this.#origins.includes(origin) ? undefined : origin });
  }

  async #needsKey(): Promise<boolean> {
    if (!this.#keyRequired && (await this.#anyKey.load("any"))) this.#keyRequired = true;
    return this.#keyRequired;
  }
}

const otherSite = () =>
  new ApiError(
    "FORBIDDEN",
    "Without keys, this service answers only at a loopback address, and to no other web site but those in UNCROSS_CORS_ORIGINS.",
  );

function isLoopback(hostname: string): boolean {
  return /^(localhost|::1|\[::1\])$/i.test(hostname) || (isIPv4(hostname) && hostname.startsWith("127."));
}

/** `Host` keeps out a site whose name has been pointed at loopback; `Origin`, a page of any other site. */
function isOwnSite({ host = "", origin }: Credentials): boolean {
  const loopbackPort = (authority: string) => {
    const [, hostname = "", port = "80"] = /^(\[[^\]]+\]|[^:]+)(?::(\d+))?$/.exec(authority) ?? [];
    return isLoopback(hostname) ? port : undefined;
  };
  const port = loopbackPort(host);
  if (port === undefined) return false;
  return origin === undefined || loopbackPort(origin.replace(/^https?:\/\//, "")) === port;
}
