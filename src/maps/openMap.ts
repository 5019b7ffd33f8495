import { withoutNulls } from "../core/model/collections.js";
import { rethrowAtOrders } from "../core/model/errors.js";
import type { Instance } from "../core/model/instance.js";
import { refuseUnknownOptions } from "../core/model/optionRules.js";
import type { Solution } from "../core/model/solution.js";
import { BUDGET_RULES, type BudgetOptions, type SolveOptions } from "../core/solvers/solveOptions.js";
import { sheetKeyOf } from "../geometry/paper.js";
import { refuseOversizedPicture } from "../core/model/limits.js";
import {
  isPicture,
  OUTPUT_FORMATS,
  type OutputFormat,
  type OutputOptions,
  type Result,
} from "../outputs/formats.js";
import { checkLetters, checkOutputOptions, type Output, writeResult } from "../outputs/writeResult.js";
import type { Schematic } from "../schematic/schematize.js";
import { checkMap, lookOf, type MapDocument } from "./document.js";
import { editMap, keptLayout, layOutMap, settleMap, solveMap } from "./stages.js";

/** A source with its document. Each stage runs when it is first needed, and once. */
export class OpenMap {
  #solution?: Solution;
  /** The latest, and the paper that it was laid out for. */
  #laidOut?: { sheetKey?: string; schematic: Schematic };
  /** The document's order, if it was found for exactly this problem. A picture then needs no search. */
  readonly kept?: Result;

  constructor(
    /** With the document's edits. */
    readonly instance: Instance,
    readonly document: MapDocument,
    /** What editing and solving could not do. */
    readonly warnings: string[] = [],
    private readonly wishPlaces?: string[],
  ) {
    const tracks = keptLayout(instance, document);
    this.kept = tracks && { tracks };
  }

  /** What is minimised, and how, is for the document to say. Later files show this solution. */
  async solve(options: BudgetOptions & Pick<SolveOptions, "onProgress" | "keep"> = {}): Promise<Solution> {
    refuseUnknownOptions(options, [...Object.keys(BUDGET_RULES), "onProgress", "keep"]);
    const { solution, warnings } = await solveMap(this.instance, this.document, options).catch(
      rethrowAtOrders(this.wishPlaces),
    );
    this.warnings.push(...warnings);
    return (this.#solution = solution);
  }

  /** As `writeResult`. `options` override the document's `look`, and font files are taken only from them. */
  async write(format: OutputFormat, options: OutputOptions = {}, result?: Result): Promise<Output> {
    const look = { ...lookOf(this.document), ...options };
    checkOutputOptions(this.instance, format, look);
    if (isPicture(format)) refuseOversizedPicture(this.instance);
    await checkLetters(this.instance, format, look);
    result ??= await this.#result(format === "json");
    const schematic = OUTPUT_FORMATS[format].isStyled ? await this.layOut(look) : undefined;
    return writeResult(this.instance, result, format, { ...look, schematic });
  }

  /** The document with the order and the places that were found, so that it gives the same picture again. */
  async settle(): Promise<MapDocument> {
    const { tracks: layout } = await this.#result();
    const schematic = this.#laidOut?.schematic ?? (await this.layOut(lookOf(this.document)));
    return settleMap(this.instance, this.document, { layout, schematic });
  }

  async #result(needsBound = false): Promise<Result> {
    return this.#solution ?? (needsBound ? undefined : this.kept) ?? this.solve();
  }

  /** The schematic, if the style asks for one. It needs no order, so it can be made before the search. */
  async layOut(look: OutputOptions) {
    const { style, paper, minFontSize, timeLimitSeconds, signal, onProgress } = withoutNulls(look);
    if (style !== "schematic" || this.instance.kind === "corridor") return undefined;
    const sheetKey = sheetKeyOf(look);
    if (!this.#laidOut || (sheetKey && sheetKey !== this.#laidOut.sheetKey)) {
      const options = { paper, minFontSize, timeLimitSeconds, signal, onProgress };
      this.#laidOut = { sheetKey, schematic: await layOutMap(this.instance, this.document, options) };
    }
    return this.#laidOut.schematic;
  }
}

/**
 * Checks a map document, and edits the source as it says. Read the source with the document's `read` as options.
 *
 * @example
 * import { formatMap, openMap, readInstanceFile } from "uncross";
 *
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * const map = await openMap(instance, { look: { style: "schematic" } });
 * const { content } = await map.write("svg");
 * const again = await openMap(instance, await map.settle());
 * console.log((await again.write("svg")).content === content); // true
 * console.log(formatMap(again.document));
 */
export async function openMap(source: Instance, given: unknown): Promise<OpenMap> {
  const document = checkMap(given);
  const { instance, warnings, wishPlaces } = await editMap(source, document);
  return new OpenMap(instance, document, warnings, wishPlaces);
}
