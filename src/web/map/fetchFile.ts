import { request } from "../client/request.js";
import { BestFiles, type DrawOptions, JobFiles, type Model, UnsolvedSvg } from "../generated/operations.js";

/** Which layout: a job's, an instance's best known, or an instance's before solving. */
export type Source = { of: "job"; id: string } | { of: "best" | "unsolved"; id: string; model: Model };

export interface FileRequest {
  source: Source;
  format: "svg" | "geoJson" | "json";
  options?: DrawOptions;
}

export async function fetchFile(
  { source, format, options }: FileRequest,
  signal?: AbortSignal,
): Promise<string> {
  const { id } = source;
  const wanted = { options, svg: format === "svg", geoJson: format === "geoJson", json: format === "json" };
  let files: Partial<Record<typeof format, string>> | null | undefined;
  if (source.of === "job") {
    files = (await request(JobFiles, { id, ...wanted }, { signal })).job?.bestSoFar;
  } else if (source.of === "best") {
    files = (await request(BestFiles, { id, model: source.model, ...wanted }, { signal })).instance?.best
      ?.solution;
  } else {
    files = (await request(UnsolvedSvg, { id, model: source.model, options }, { signal })).instance
      ?.unsolvedLayout;
  }
  const file = files?.[format];
  if (file === undefined) throw new Error("This layout is no longer there.");
  return file;
}
