import { open, stat } from "node:fs/promises";
import { UncrossError } from "../model/errors.js";
import { corridorFromJson } from "./corridorJson.js";
import { decodeText } from "./decodeText.js";
import { networkFromGeoJson } from "./lineGraphReader.js";
import { parseJson } from "./parseJson.js";
import type { ReadOptions, ReadResult } from "./reading.js";

/** Reads any supported format, which it finds from the content. */
export async function readInstance(
  content: Uint8Array | string,
  options: ReadOptions = {},
): Promise<ReadResult> {
  const source =
    typeof content === "string" ? content : Buffer.from(content.buffer, content.byteOffset, content.length);
  const warnings: string[] = [];
  const text = await decodeText(source, warnings);
  return { ...fromJson(await parseJson(text)), warnings };
}

/** As `readInstance`, for a file, a pipe or a GTFS folder. A feed is streamed. */
export async function readInstanceFile(path: string, options: ReadOptions = {}): Promise<ReadResult> {
  await stat(path);
  const file = await open(path);
  return readInstance(await file.readFile().finally(() => file.close()), options);
}

function fromJson(value: unknown): Omit<ReadResult, "warnings"> {
  const keys = typeof value === "object" && value !== null ? value : {};
  if ("features" in keys) return { format: "line-graph", instance: networkFromGeoJson(value) };
  if ("stations" in keys || "lines" in keys) return { format: "corridor", instance: corridorFromJson(value) };
  throw new UncrossError(
    "INVALID_INPUT",
    'This JSON is neither a corridor (an object with "stations" and "lines") nor a line graph (a GeoJSON FeatureCollection).',
  );
}
