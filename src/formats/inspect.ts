import { lineColors } from "../colors/lineColors.js";
import type { Instance } from "../core/model/instance.js";
import { describeInstance } from "../core/model/limits.js";
import type { ReadResult } from "./readInstance.js";
import type { Contents } from "./contents.js";

/** What a file holds, and what was made of it. */
export interface Inspection
  extends Contents, Pick<ReadResult, "format" | "reading" | "encoding" | "warnings"> {
  kind: Instance["kind"];
  name?: string;
  stations: number;
  junctions: number;
  tracks: number;
}

/**
 * Lists the modes, lines, dates and flaws of a file that was read.
 *
 * @example
 * import { inspect, readInstanceFile } from "uncross";
 *
 * const { lines } = inspect(await readInstanceFile("examples/riverton-feed.zip"));
 * console.log(lines.map(({ label, trips }) => `${label}: ${trips} trips`));
 */
export function inspect({ instance, format, warnings, contents, reading, encoding }: ReadResult): Inspection {
  const colors = lineColors(instance);
  const listed = new Map(contents?.lines.filter(({ chosen }) => chosen).map((line) => [line.id, line]));
  // Edits may have changed the lines since they were read, so the instance has the last word.
  const drawn = instance.lines.map(({ id, label = id }) => ({
    routes: [],
    ...listed.get(id),
    id,
    label,
    color: colors.get(id),
    chosen: true,
  }));
  const { nodeCount, stationCount, trackCount } = describeInstance(instance);
  const { kind, name } = instance;
  const counts = { stations: stationCount, junctions: nodeCount - stationCount, tracks: trackCount };
  const lines = [...drawn, ...(contents?.lines.filter(({ chosen }) => !chosen) ?? [])];
  return { format, kind, name, ...counts, modes: [], ...contents, lines, reading, encoding, warnings };
}
