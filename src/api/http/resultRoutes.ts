import { pipeline } from "node:stream/promises";
import { type Request, type RequestHandler, type Response, Router } from "express";
import { refusePast } from "../../catalog/limits.js";
import { Refusal } from "../../jobs/refusal.js";
import { fileNameOf } from "../../outputs/fileNames.js";
import { FORMAT_NAMES, OUTPUT_FORMATS, type OutputFormat } from "../../outputs/formats.js";
import { isFinal } from "../../store/jobs/findJobs.js";
import { objectiveKey } from "../../store/results.js";
import { admit, type Context, type Services } from "../context.js";
import { notFound } from "../errors.js";
import { type OutputFile, textFile, writeMap, writeOutput } from "../output.js";
import { callerOfLink } from "../signedLinks.js";
import { Parameters } from "./parameters.js";

type File = OutputFile & { name: string; mediaType: string };

/** Proxies refuse long headers. */
const MAX_WARNING_BYTES = 1000;
/** A file that is opened as a page runs nothing, loads nothing, and has an origin of its own. */
const FILE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; sandbox";

/** Results and problems as files, under the keys and limits of the API. */
export function resultRoutes(services: Services): Router {
  const serving =
    (write: typeof problem): RequestHandler<Pick<Exchange, "id" | "ending">> =>
    async (request, response) => {
      const given = new Parameters(request, services);
      const linked =
        given.text("token") === undefined ? undefined : await callerOfLink(services.db, request.originalUrl);
      const exchange = {
        ...request.params,
        given,
        context: await admit(services, request, response, linked),
      };
      await send(exchange, response, await write(exchange));
    };

  return Router()
    .get("/jobs/:id/result.:ending", serving(jobResult))
    .get("/maps/:id/map.:ending", serving(mapFile))
    .get("/instances/:id/best.:ending", serving(bestResult))
    .get("/instances/:id/problem.:ending", serving(problem))
    .get("/instances/:id/certificate.json", serving(certificate));
}

/** A request, with the parts of its path. */
interface Exchange extends Record<"id" | "ending", string> {
  context: Context;
  given: Parameters;
}

async function jobResult({ context, given, id, ending }: Exchange): Promise<File> {
  const format = formatOf(ending);
  const job = await context.getOwn("job", id);
  if (!isFinal(job)) throw new Refusal("NOT_READY", "The job has not ended yet.", 1);
  const load = async () => ({
    solution: ((await context.load.solution(id)) ?? notFound("layout of the job", id)).json,
  });
  return writeOutput(context, job.instanceId, { version: [id], load }, format, given.input("DrawOptions"));
}

/** If the map changes meanwhile, it begins again. */
async function mapFile({ context, given, id, ending }: Exchange): Promise<File> {
  const format = formatOf(ending);
  const how = { unsolved: given.isSet("unsolved"), options: given.input("DrawOptions") };
  for (;;) {
    try {
      return await writeMap(context, await context.getOwn("map", id), format, how);
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "REVISION_CONFLICT") || context.gone.aborted)
        throw error;
    }
  }
}

async function bestResult({ context, given, id, ending }: Exchange): Promise<File> {
  const format = formatOf(ending);
  const instance = await context.getOwn("instance", id);
  const key = objectiveKey(context.askedObjective(instance, objectiveIn(given)));
  const missing = () => notFound("result yet for the instance", id);
  const { foundAt, cost, lowerBound } = (await context.load.best(id, key)) ?? missing();
  const load = async () => (await context.load.bestWithLayout(id, key)) ?? missing();
  const version = [key, foundAt, cost, lowerBound];
  return writeOutput(context, id, { version, load }, format, given.input("DrawOptions"));
}

async function problem({ context, given, id, ending: format }: Exchange): Promise<File> {
  if (format !== "lp" && format !== "wcnf" && format !== "wcnf2022")
    throw noSuchEnding([".lp", ".wcnf", ".wcnf2022"]);
  const instance = await context.getOwn("instance", id);
  const objective = context.objectiveToSolve(instance, objectiveIn(given));
  const content = await context.runOn(id, "problem", { ...objective, format });
  const name = fileNameOf(instance.name, `.${format}`);
  return { name, mediaType: "text/plain", ...textFile(content) };
}

async function certificate({ context, id }: Exchange): Promise<File> {
  const name = fileNameOf((await context.getOwn("instance", id)).name, ".certificate.json");
  const content = (await context.certificateText(id)) ?? notFound("certificate for the instance", id);
  return { name, mediaType: "application/json", ...textFile(content) };
}

const objectiveIn = (given: Parameters) => given.input("SubmitJobInput", ["model", "weights"]);

const noSuchEnding = (endings: string[]) =>
  new Refusal("NOT_FOUND", `There is no such file. The endings are ${endings.join(", ")}.`);

function formatOf(ending: string): OutputFormat {
  const format = FORMAT_NAMES.find((name) => name === ending || OUTPUT_FORMATS[name].ending === `.${ending}`);
  if (format) return format;
  throw noSuchEnding(FORMAT_NAMES.map((name) => `.${name}`));
}

async function send({ context, given }: Exchange, response: Response, file: File): Promise<void> {
  const request = response.req;
  const { name, mediaType, size, warnings } = file;
  refusePast(context.limits, "answerBytes", size, "bytes in the file");
  const tag = `"${file.tag ?? ""}"`;
  const isShown = /^image\/|\/pdf$/.test(mediaType);
  response.attachment(name).type(mediaType);
  const disposition = String(response.get("Content-Disposition"));
  if (isShown) response.set("Content-Disposition", disposition.replace("attachment", "inline"));
  if (["image/svg+xml", "text/html"].includes(mediaType))
    response.set("Content-Security-Policy", FILE_POLICY);
  response.set({ ETag: tag, "Accept-Ranges": "bytes", "Cache-Control": "private, no-cache" });
  if (mayEmbed(request, context)) response.set("Cross-Origin-Resource-Policy", "cross-origin");
  const said = [...warnings, ...context.warnings, ...given.warnings()].join("\n");
  if (said !== "") {
    const short = Buffer.from(said).toString("utf8", 0, MAX_WARNING_BYTES);
    response.set("Uncross-Warnings", short.replace(/[^ -$&-~]/gu, encodeURIComponent));
  }

  const ranges = (request.headers["if-range"] ?? tag) === tag ? rangesOf(request, size) : undefined;
  if (request.fresh) return void response.status(304).end();
  if (ranges === -1) return void response.status(416).set("Content-Range", `bytes */${size}`).end();
  const isPart = typeof ranges === "object" && ranges.type === "bytes" && ranges.length === 1;
  const { start, end } = isPart ? ranges[0] : { start: 0, end: size - 1 };
  if (isPart) response.status(206).set("Content-Range", `bytes ${start}-${end}/${size}`);
  response.set("Content-Length", String(end + 1 - start));
  if (request.method === "HEAD") return void response.end();
  // The connection is cut if the client leaves or the bytes fail, and nothing is left to say.
  await pipeline(file.read(start, end + 1), response).catch(() => undefined);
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
