import type { Request, Response } from "express";
import type { GraphQLSchema } from "graphql";
import type { Logger } from "pino";
import { certificateOf } from "../catalog/exporting.js";
import type { Limits } from "../catalog/limits.js";
import { createLoaders, type Loaders } from "../catalog/loaders.js";
import { objectivesWithWarnings } from "../catalog/objective.js";
import type { Stored } from "../catalog/storedInstance.js";
import { type TaskInput, taskPool } from "../catalog/taskPool.js";
import type { Tasks } from "../catalog/tasks/taskProcess.js";
import type { JobService } from "../jobs/startJobService.js";
import type { Database } from "../store/client.js";
import { Access, type Caller, keyWatch } from "./access.js";
import { notFound } from "./errors.js";
import { QueryLimits } from "./queryLimits.js";
import type { ApiSettings } from "./settings.js";

export interface ApiParts {
  db: Database;
  jobs: JobService;
  log: Logger;
  limits: Limits;
  settings: ApiSettings;
}

/** What all requests share, until `closing` aborts. */
export function createServices(parts: ApiParts, schema: GraphQLSchema, closing: AbortSignal) {
  const { db, limits, settings } = parts;
  const access = new Access(db, limits, settings);
  return {
    ...parts,
    schema,
    closing,
    access,
    watchKey: keyWatch(access, closing),
    runnerFor: taskPool(limits, closing),
    queries: new QueryLimits(limits, schema),
    load: createLoaders(db),
  };
}

export type Services = ReturnType<typeof createServices>;
export type Context = ReturnType<typeof createContext>;

/** What a caller can ask for by its id. */
export const OWNED = ["instance", "job", "batch", "library", "file", "map"] as const;
type Owned = (typeof OWNED)[number];
type Row<Kind extends Owned> = NonNullable<Awaited<ReturnType<Loaders[Kind]>>>;

/** One request, or one operation on a socket. `gone` aborts when the caller no longer waits for the answer. */
export function createContext(services: Services, caller: Caller, gone: AbortSignal) {
  const { db, limits, load } = services;
  const run = services.runnerFor(caller.workspace, gone);
  /** What in the request had no effect. */
  const warnings = new Set<string>();

  /** The way from a caller's id to a row. Another workspace's row counts as missing, as does what a read-only key does not open. */
  async function findOwn<Kind extends Owned>(kind: Kind, id: string | null): Promise<Row<Kind> | null> {
    const row = await load[kind](id);
    if (row?.workspace !== caller.workspace) return null;
    const libraryId = "libraryId" in row ? row.libraryId : row.id;
    return !caller.onlyLibraryId || libraryId === caller.onlyLibraryId ? (row as Row<Kind>) : null;
  }

  const getOwn = async <Kind extends Owned>(kind: Kind, id: string): Promise<Row<Kind>> =>
    (await findOwn(kind, id)) ?? notFound(kind, id);

  /** The content of an instance that the caller has reached already. It may have been deleted since. */
  const contentOf = async (id: string) => (await load.content(id)) ?? notFound("instance", id);

  /** Runs a task on the content of such an instance. */
  async function runOn<Name extends keyof Tasks>(
    id: string,
    name: Name,
    input?: TaskInput<Name, keyof Stored>,
  ) {
    const whole: object = { ...(await contentOf(id)), ...input };
    return run(name, whole as TaskInput<Name>);
  }

  /** The certificate of such an instance, with a warning if there was no time to finish it. */
  async function certificateText(id: string): Promise<string | undefined> {
    const certificate = await certificateOf({ db, run }, id, limits.defaultJobSeconds);
    const best = await load.best(id, "PERIPHERY");
    if (certificate && best && certificate.lowerBound < best.lowerBound) {
      warnings.add(
        `In the time that it had, the certificate reached a bound of ${certificate.lowerBound}, not ${best.lowerBound}. "uncross certify" can take longer.`,
      );
    }
    return certificate?.json;
  }

  const methods = { findOwn, getOwn, contentOf, runOn, certificateText, ...objectivesWithWarnings(warnings) };
  return { ...services, ...caller, ...methods, gone, warnings, run };
}

/** The `extensions` of an answer. */
export function warningsOf({ warnings }: Context): { warnings: string[] } | undefined {
  return warnings.size > 0 ? { warnings: [...warnings] } : undefined;
}

/** Comes before the body is read, so that a caller who is refused costs little. */
export async function admit(
  services: Services,
  request: Request,
  response: Response,
  linked?: Caller,
): Promise<Context> {
  const gone = new AbortController();
  response.once("close", () => response.writableEnded || gone.abort());
  return createContext(services, await services.access.admit(request, linked), gone.signal);
}
