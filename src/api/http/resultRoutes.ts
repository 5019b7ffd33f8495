import { createHash } from "node:crypto";
import { type Request, type RequestHandler, type Response, Router } from "express";
import { LRUCache } from "lru-cache";
import { refusePast } from "../../catalog/limits.js";
import type { Drawn } from "../../catalog/tasks/outputs.js";
import { Refusal } from "../../jobs/refusal.js";
import { FORMAT_NAMES, OUTPUT_FORMATS, type OutputFormat } from "../../outputs/formats.js";
import type { Output } from "../../outputs/writeResult.js";
import { isFinal } from "../../store/jobs/findJobs.js";
import { objectiveKey } from "../../store/objectiveKey.js";
import {
  admit,
  askedObjective,
  type Context,
  getOwn,
  objectiveToSolve,
  runOn,
  type Services,
} from "../context.js";
import { notFound } from "../errors.js";
import { fileNameOf, writeOutput } from "../output.js";
import { workspaceOfLink } from "../signedLinks.js";
import { Parameters } from "./parameters.js";

type File = ReturnType<typeof fileOf>;

/** A web map reads tiles by many small ranges, so the last few files that were read like that are kept. */
const KEPT_FOR_RANGES = { max: 8, maxEntrySize: 32 * 2 ** 20 };
/** Proxies refuse long headers. */
const MAX_WARNING_BYTES = 1000;
/** A picture that is opened as a page runs nothing and loads nothing. */
const SVG_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; sandbox";

/** Results and problems as files, under the keys and limits of the API. */
export function resultRoutes(services: Services): Router {
  const ranged = new LRUCache<string, File>({
    ...KEPT_FOR_RANGES,
    sizeCalculation: ({ body }) => body.length + 1,
  });

  /** `version` changes whenever the layout or its bound does. */
  async function layoutFile(
    { request, context, given }: Exchange,
    format: OutputFormat,
    { instanceId, version, drawn }: { instanceId: string; version: unknown[]; drawn: () => Promise<Drawn> },
  ): Promise<File> {
    const options = given.input("DrawOptions");
    const { name } = await getOwn(context, "instance", instanceId);
    const key = JSON.stringify([request.originalUrl, name, ...version]);
    const file =
      ranged.get(key) ??
      fileOf(await writeOutput(context, instanceId, await drawn(), format, options), context);
    if (request.headers.range !== undefined) ranged.set(key, file);
    return file;
  }

  async function jobResult(exchange: Exchange, { id, ending }: Path): Promise<File> {
    const { context } = exchange;
    const format = formatOf(ending);
    const job = await getOwn(context, "job", id);
    if (!isFinal(job)) throw new Refusal("NOT_READY", "The job has not ended yet.", 1);
    const drawn = async () => ({
      solution: ((await context.load.solution(id)) ?? notFound("layout of the job", id)).json,
    });
    return layoutFile(exchange, format, { instanceId: job.instanceId, version: [], drawn });
  }

  async function bestResult(exchange: Exchange, { id, ending }: Path): Promise<File> {
    const { context, given } = exchange;
    const format = formatOf(ending);
    const instance = await getOwn(context, "instance", id);
    const key = objectiveKey(askedObjective(context, instance, objectiveIn(given)));
    const missing = () => notFound("result yet for the instance", id);
    const { foundAt, lowerBound } = (await context.load.best(id, key)) ?? missing();
    const drawn = async () => (await context.load.bestWithLayout(id, key)) ?? missing();
    return layoutFile(exchange, format, { instanceId: id, version: [foundAt, lowerBound], drawn });
  }

  const serving =
    (write: typeof problem): RequestHandler<Path> =>
    async (request, response) => {
      const given = new Parameters(request, services);
      const linked =
        given.text("token") === undefined
          ? undefined
          : { workspace: await workspaceOfLink(services.db, request.originalUrl), keyRequired: true };
      const exchange = { request, given, context: await admit(services, request, response, linked) };
      send(exchange, response, await write(exchange, request.params));
    };

  return Router()
    .get("/jobs/:id/result.:ending", serving(jobResult))
    .get("/instances/:id/best.:ending", serving(bestResult))
    .get("/instances/:id/problem.:ending", serving(problem));
}

type Path = Record<"id" | "ending", string>;

interface Exchange {
  request: Request;
  context: Context;
  given: Parameters;
}

async function problem({ context, given }: Exchange, { id, ending: format }: Path): Promise<File> {
  if (format !== "lp" && format !== "wcnf") throw noSuchEnding([".lp", ".wcnf"]);
  const instance = await getOwn(context, "instance", id);
  const objective = objectiveToSolve(context, instance, objectiveIn(given));
  const content = await runOn(context, id, "problem", { ...objective, format });
  const name = fileNameOf(instance.name, `.${format}`);
  return fileOf({ name, content, mediaType: "text/plain", warnings: [] }, context);
}

const objectiveIn = (given: Parameters) => given.input("SubmitJobInput", ["model", "weights"]);

const noSuchEnding = (endings: string[]) =>
  new Refusal("NOT_FOUND", `There is no such file. The endings are ${endings.join(", ")}.`);

function formatOf(ending: string): OutputFormat {
  const format = FORMAT_NAMES.find((name) => name === ending || OUTPUT_FORMATS[name].ending === `.${ending}`);
  if (format) return format;
  throw noSuchEnding(FORMAT_NAMES.map((name) => `.${name}`));
}

function fileOf({ content, ...file }: Output & { name: string }, { limits }: Context) {
  const body =
    typeof content === "string"
      ? Buffer.from(content)
      : Buffer.from(content.buffer, content.byteOffset, content.length);
  refusePast(limits, "answerBytes", body.length, "bytes in the file");
  return { ...file, body, tag: `"${createHash("sha256").update(body).digest("base64url")}"` };
}

function send({ request, context, given }: Exchange, response: Response, file: File): void {
  const { name, mediaType, body, tag, warnings } = file;
  const isShown = /^image\/|\/pdf$/.test(mediaType);
  response.attachment(name).type(mediaType);
  const disposition = String(response.get("Content-Disposition"));
  if (isShown) response.set("Content-Disposition", disposition.replace("attachment", "inline"));
  if (mediaType === "image/svg+xml") response.set("Content-Security-Policy", SVG_POLICY);
  response.set({ ETag: tag, "Accept-Ranges": "bytes", "Cache-Control": "private, no-cache" });
  if (mayEmbed(request, context)) response.set("Cross-Origin-Resource-Policy", "cross-origin");
  const said = [...warnings, ...context.warnings, ...given.warnings()].join("\n");
  if (said !== "") {
    const short = Buffer.from(said).toString("utf8", 0, MAX_WARNING_BYTES);
    response.set("Uncross-Warnings", short.replace(/[^ -$&-~]/gu, encodeURIComponent));
  }

  const ranges = (request.headers["if-range"] ?? tag) === tag ? rangesOf(request, body.length) : undefined;
  if (ranges === -1) {
    response.status(416).set("Content-Range", `bytes */${body.length}`).end();
  } else if (typeof ranges === "object" && ranges.type === "bytes" && ranges.length === 1) {
    const [{ start, end }] = ranges;
    response
      .status(206)
      .set("Content-Range", `bytes ${start}-${end}/${body.length}`)
      .send(body.subarray(start, end + 1));
  } else {
    response.send(body);
  }
}

/**
 * A page that has a key or a signed link may show the file. Where none is needed, any site could ask for it, so the
 * page must be of a listed origin. An <img> names that only in `Referer`.
 */
function mayEmbed({ headers }: Request, { keyRequired, settings }: Context): boolean {
  const page = headers.origin ?? headers.referer ?? "";
  return keyRequired || (URL.canParse(page) && settings.corsOrigins.includes(new URL(page).origin));
}

/** A suffix that is longer than the file means all of it (RFC 9110, 14.1.2), where Express finds no range. */
function rangesOf(request: Request, size: number) {
  request.headers.range &&= request.headers.range.replace(
    /(?<=[=,]\s?-)\d+/g,
    (suffix) => `${Math.min(Number(suffix), size)}`,
  );
  return request.range(size, { combine: true });
}
