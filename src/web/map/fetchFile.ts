import { request } from "../client/request.js";
import {
  BestFile,
  type DrawOptions,
  type WholeDownloadFragment,
  JobFile,
  MapFile,
  type Model,
  type OutputFormat,
  UnsolvedSvg,
} from "../generated/operations.js";

type Filed =
  | { of: "map"; id: string; revision: number; unsolved: boolean; wait?: boolean }
  | { of: "job"; id: string }
  | { of: "best"; id: string; model: Model };

/** Which layout: a map's, a job's, an instance's best known, or an instance's before solving. */
export type Source = Filed | { of: "unsolved"; id: string; model: Model };

function present<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error("This layout is no longer there.");
  return value;
}

export async function fetchOutput(
  source: Filed,
  format: OutputFormat,
  options: DrawOptions,
  signal?: AbortSignal,
): Promise<WholeDownloadFragment> {
  const wanted = { id: source.id, format, options };
  if (source.of === "map") {
    const { unsolved, wait = false } = source;
    return present((await request(MapFile, { ...wanted, unsolved, wait }, { signal })).map?.file);
  }
  if (source.of === "job") return present((await request(JobFile, wanted, { signal })).job?.bestSoFar?.file);
  const { instance } = await request(BestFile, { ...wanted, model: source.model }, { signal });
  return present(instance?.best?.solution.file);
}

export async function fetchSvg(source: Source, options: DrawOptions, signal?: AbortSignal): Promise<string> {
  if (source.of !== "unsolved") return (await fetchOutput(source, "SVG", options, signal)).content;
  const { id, model } = source;
  const { instance } = await request(UnsolvedSvg, { id, model, options }, { signal });
  return present(instance?.unsolvedLayout.svg);
}
