import type { Request, Response } from "express";
import type { GraphQLSchema } from "graphql";
import type { Logger } from "pino";
import { certificateOf } from "../catalog/certificates.js";
import type { Limits } from "../catalog/limits.js";
import { createLoaders, type Loaders } from "../catalog/loaders.js";
import {
  type ObjectiveArgs,
  objectiveFor,
  objectiveWarnings,
  requireModelForPins,
} from "../catalog/objective.js";
import { type TaskInput, TaskPool } from "../catalog/taskPool.js";
import type { Tasks } from "../catalog/tasks/taskProcess.js";
import type { JobService } from "../jobs/startJobService.js";
import type { Database } from "../store/client.js";
import type { InstanceRow } from "../store/instances.js";
import type { StoredObjective } from "../store/objectiveKey.js";
import { Access, type Caller } from "./access.js";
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

/** What all requests share. */
export function createServices(parts: ApiParts, schema: GraphQLSchema) {
  const { db, limits, settings } = parts;
  const tasks = new TaskPool(limits);
  return {
    ...parts,
    schema,
    tasks,
    access: new Access(db, limits, settings),
    queries: new QueryLimits(limits, schema),
    load: createLoaders(db),
  };
}

export type Services = ReturnType<typeof createServices>;

/** One request, or one operation on a socket. `gone` aborts when the caller no longer waits for the answer. */
export function createContext(services: Services, caller: Caller, gone: AbortSignal) {
  return {
    ...services,
    ...caller,
    gone,
    /** What in the request had no effect. */
    warnings: new Set<string>(),
    run: services.tasks.runner(caller.workspace, gone),
  };
}

export type Context = ReturnType<typeof createContext>;

/** The `extensions` of an answer. */
export function warningsOf({ warnings }: Context): { warnings: string[] } | undefined {
  return warnings.size > 0 ? { warnings: [...warnings] } : undefined;
}

/** As `objectiveFor`, and warns of what the model leaves aside. */
export function askedObjective(
  context: Context,
  instance: Pick<InstanceRow, "kind" | "pinCount">,
  args: ObjectiveArgs,
): StoredObjective {
  const objective = objectiveFor(instance, args);
  for (const warning of objectiveWarnings(instance.pinCount, args, objective)) context.warnings.add(warning);
  return objective;
}

/** As `askedObjective`, for a request that solves, counts or proves, and not one that only looks up a result. */
export function objectiveToSolve(
  context: Context,
  instance: InstanceRow,
  args: ObjectiveArgs,
): StoredObjective {
  requireModelForPins(instance, args);
  return askedObjective(context, instance, args);
}

type Owned = "instance" | "job" | "batch" | "library" | "file" | "map";
type Row<Kind extends Owned> = NonNullable<Awaited<ReturnType<Loaders[Kind]>>>;

/** The way from a caller's id to a row. Another workspace's row counts as missing, as does what a read-only key does not open. */
export async function findOwn<Kind extends Owned>(
  context: Context,
  kind: Kind,
  id: string | null,
): Promise<Row<Kind> | null> {
  const row = await context.load[kind](id);
  if (row?.workspace !== context.workspace) return null;
  const libraryId = "libraryId" in row ? row.libraryId : row.id;
  return !context.onlyLibraryId || libraryId === context.onlyLibraryId ? (row as Row<Kind>) : null;
}

export async function getOwn<Kind extends Owned>(
  context: Context,
  kind: Kind,
  id: string,
): Promise<Row<Kind>> {
  return (await findOwn(context, kind, id)) ?? notFound(kind, id);
}

/** The content of an instance that the caller has reached already. It may have been deleted since. */
export async function contentOf({ load }: Context, instanceId: string) {
  return (await load.content(instanceId)) ?? notFound("instance", instanceId);
}

/** Runs a task on the content of such an instance. */
export async function runOn<Name extends keyof Tasks>(
  context: Context,
  instanceId: string,
  name: Name,
  input?: TaskInput<Name, "content" | "name">,
) {
  const whole: object = { ...(await contentOf(context, instanceId)), ...input };
  return context.run(name, whole as TaskInput<Name>);
}

/** The certificate of such an instance, with a warning if there was no time to finish it. */
export async function certificateText(context: Context, instanceId: string): Promise<string | undefined> {
  const certificate = await certificateOf(context, instanceId, context.limits.defaultJobSeconds);
  const best = await context.load.best(instanceId, "PERIPHERY");
  if (certificate && best && certificate.lowerBound < best.lowerBound) {
    context.warnings.add(
      `In the time that it had, the certificate reached a bound of ${certificate.lowerBound}, not ${best.lowerBound}. "uncross certify" can take longer.`,
    );
  }
  return certificate?.json;
}

export async function hasInventedPositions(context: Context, instanceId: string): Promise<boolean> {
  if ((await context.load.instance(instanceId))?.kind === "corridor") return false;
  return runOn(context, instanceId, "hasInventedPositions");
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
