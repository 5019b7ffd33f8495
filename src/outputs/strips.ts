import { setImmediate } from "node:timers/promises";
import { zipSync } from "fflate";
import { groupBy } from "../core/model/collections.js";
import { listOf } from "../core/model/errors.js";
import type { Instance } from "../core/model/instance.js";
import { validateInstance } from "../core/model/validateInstance.js";
import { unsolvedLayout } from "../core/solvers/unsolvedLayout.js";
import type { LetteredOptions } from "../drawing/drawOptions.js";
import { refuseOversizedPicture } from "../core/model/limits.js";
import { drawStrips } from "../drawing/strips/drawStrips.js";
import { measuringBy } from "../text/measure.js";
import { fileNamer } from "./fileNames.js";
import type { OutputOptions, Writer, Written } from "./writer.js";

export interface Strip extends Written {
  /** The line's id. */
  line: string;
  /** After the line's name. No two are alike, and none leads out of a folder. */
  fileName: string;
}

/** `write` is the writer of the strips' format. A strip shows one line, so no order is needed. */
export async function* stripFiles(
  instance: Instance,
  { ending, write }: { ending: string; write: Writer },
  options: OutputOptions & LetteredOptions,
): AsyncGenerator<Strip> {
  validateInstance(instance);
  refuseOversizedPicture(instance);
  const tracks = unsolvedLayout(instance);
  const nameOf = fileNamer(ending, "line");
  const strips = measuringBy(options.lettering, () => drawStrips(instance, tracks, options));
  for (const { line, name, draw } of strips) {
    await setImmediate();
    options.signal?.throwIfAborted();
    yield {
      line,
      fileName: nameOf(name),
      ...(await write(instance, { tracks }, { ...options, strip: draw })),
    };
  }
}

/** Each warning once, with the files that it is about unless it is about all. */
export function stripWarnings(strips: Omit<Strip, "content">[]): string[] {
  const said = strips.flatMap(({ fileName, warnings }) => warnings.map((warning) => ({ fileName, warning })));
  return [...groupBy(said, ({ warning }) => warning)].map(([warning, files]) =>
    files.length === strips.length ? warning : `${listOf(files.map(({ fileName }) => fileName))}: ${warning}`,
  );
}

export async function zipOf(files: AsyncIterable<Strip>): Promise<Written> {
  const strips = [];
  for await (const strip of files) strips.push(strip);
  const entries = strips.map(({ fileName, content }) => [fileName, Buffer.from(content)] as const);
  // With a fixed date, the same map gives the same bytes.
  return {
    content: zipSync(Object.fromEntries(entries), { mtime: new Date(2000, 0) }),
    warnings: stripWarnings(strips),
  };
}
