import type { Logger } from "pino";
import type { JobService } from "../jobs/jobService.js";
import type { Database } from "../store/client.js";
import type { Access, Caller } from "./access.js";
import { notFound } from "./errors.js";
import type { Limits } from "../catalog/limits.js";
import type { Loaders } from "./loaders.js";
import type { QueryLimits } from "./queryLimits.js";
import type { RunTask, Threads } from "../catalog/threads.js";

/** What all requests share. */
export interface Services {
  db: Database;
  jobs: JobService;
  log: Logger;
  limits: Limits;
  access: Access;
  load: Loaders;
  threads: Threads;
  queries: QueryLimits;
}

/** One request, or one operation on a socket. */
export interface Context extends Services, Caller {
  run: RunTask;
}

/** `gone` aborts when the caller no longer waits for the answer. */
export function createContext(services: Services, caller: Caller, gone: AbortSignal): Context {
  return { ...services, ...caller, run: services.threads.runner(caller.workspace, gone) };
}

type Owned = "instance" | "job" | "library";
type Row<Kind extends Owned> = NonNullable<Awaited<ReturnType<Loaders[Kind]>>>;

/** The one way from a caller's id to a row. Another workspace's row counts as missing. */
export async function findOwn<Kind extends Owned>(
  context: Context,
  kind: Kind,
  id: string,
): Promise<Row<Kind> | null> {
  const row = await context.load[kind](id);
  return row?.workspace === context.workspace ? (row as Row<Kind>) : null;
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
