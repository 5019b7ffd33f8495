import { request } from "../client/queries.js";
import type { DrawOptions, Model, OutputFormat } from "../generated/operations.js";

/** A map's, a job's, an instance's best known, or an instance's before solving, which comes only as SVG. */
export type Layout =
  | { of: "map"; id: string; revision: number; unsolved: boolean; wait?: boolean }
  | { of: "job"; id: string }
  | { of: "best" | "unsolved"; id: string; model: Model };

const SVG_FILE = { mediaType: "image/svg+xml", encoding: "TEXT" as const, warnings: [] };

async function findFile(layout: Layout, format: OutputFormat, options: DrawOptions, signal?: AbortSignal) {
  const wanted = { id: layout.id, format, options };
  if (layout.of === "map") {
    const { unsolved, wait = false } = layout;
    return (await request("MapFile", { ...wanted, unsolved, wait }, signal)).map?.file;
  }
  if (layout.of === "job") return (await request("JobFile", wanted, signal)).job?.bestSoFar?.file;
  const { id, model } = layout;
  if (layout.of === "best")
    return (await request("BestFile", { ...wanted, model }, signal)).instance?.best?.solution.file;
  const { instance } = await request("UnsolvedSvg", { id, model, options }, signal);
  return instance && { ...SVG_FILE, content: instance.unsolvedLayout.svg };
}

export async function fetchFile(...wanted: Parameters<typeof findFile>) {
  const file = await findFile(...wanted);
  if (!file) throw new Error("This layout is no longer there.");
  return file;
}
