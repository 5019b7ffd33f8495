import type { Instance } from "../core/model/instance.js";
import type { Solution } from "../core/model/solution.js";
import type { SolveOptions } from "../core/solvers/solveOptions.js";
import { OUTPUT_FORMATS, type OutputFormat, type OutputOptions } from "../outputs/formats.js";
import { checkOutputOptions, type Output, writeResult } from "../outputs/writeResult.js";
import { checkMap, lookOf, type MapDocument } from "./document.js";
import { editMap, keptLayout, layOutMap, settleMap, solveMap } from "./stages.js";

export interface MakeOptions {
  /** Override the document's `solve`, and add what it cannot hold, such as `threads` or `signal`. */
  solve?: SolveOptions;
  /** Likewise for its `look`. Fonts are taken only from here. */
  output?: OutputOptions;
}

export interface MadeMap extends Output {
  /** With the document's edits. */
  instance: Instance;
  /** Absent if the document kept an order for exactly this problem, and the format needs no proof. */
  solution?: Solution;
  /** The settled document, which gives the same content again. */
  settle(): MapDocument;
}

/**
 * Takes a source and a map document to a file's content. Read the source with the document's `read` as options.
 *
 * @example
 * import { formatMap, makeMap, readInstanceFile } from "uncross";
 *
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * const first = await makeMap(instance, { look: { style: "schematic" } }, "svg");
 * const again = await makeMap(instance, first.settle(), "svg");
 * console.log(first.content === again.content, formatMap(again.settle())); // true …
 */
export async function makeMap(
  source: Instance,
  given: unknown,
  format: OutputFormat,
  options: MakeOptions = {},
): Promise<MadeMap> {
  const document = checkMap(given);
  const { instance, warnings } = editMap(source, document);
  const look = { ...lookOf(document), ...options.output };
  checkOutputOptions(instance, format, look);

  const kept = format === "json" || options.solve?.keep ? undefined : keptLayout(instance, document);
  const solved = kept ? undefined : await solveMap(instance, document, options.solve);
  const layout = solved?.solution.tracks ?? kept ?? [];
  const { timeLimitSeconds, signal, onProgress } = look;
  const isLaidOut =
    instance.kind === "network" && look.style === "schematic" && OUTPUT_FORMATS[format].isStyled;
  const schematic = isLaidOut
    ? await layOutMap(instance, document, { timeLimitSeconds, signal, onProgress })
    : undefined;
  const output = await writeResult(instance, solved?.solution ?? { tracks: layout }, format, {
    ...look,
    schematic,
  });
  return {
    ...output,
    warnings: [...warnings, ...(solved?.warnings ?? []), ...output.warnings],
    instance,
    solution: solved?.solution,
    settle: () => settleMap(instance, document, { layout, schematic }),
  };
}
