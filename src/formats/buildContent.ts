/** From what a reader gives to an instance. The builder is loaded only if it is needed, so that JSON starts fast. */
import type { Instance, Network } from "../core/model/instance.js";
import { withoutNulls } from "../core/model/optionRules.js";
import type { Contents } from "./contents.js";
import type { Content, Reading, ReadOptions } from "./reading.js";

export interface BuiltContent {
  /** Valid. */
  instance: Instance;
  /** What was left out, mended or assumed. */
  warnings: string[];
  /** How a table or a GIS file was read. */
  reading?: Reading;
  /** The modes and lines of a source with routes, also those that were not chosen. */
  contents?: Contents;
}

export async function buildContent(content: Content, options: ReadOptions): Promise<BuiltContent> {
  const warnings = [...content.warnings];
  const { instance, contents } = await build(content, options, warnings);
  // Lines that were made for the map keep their colours, unless others are asked for.
  if (options.colors && !contents) {
    const { dropUselessColors } = await import("../building/lines/colors.js");
    const lines = instance.lines.map((line) => ({ line, routes: [] }));
    warnings.push(...dropUselessColors(lines, options.colors));
  }
  return withoutNulls({ instance, warnings, contents, reading: content.describe?.(instance) });
}

async function build({ source, schedule }: Content, options: ReadOptions, warnings: string[]) {
  if ("kind" in source)
    return { instance: source.kind === "network" ? await reworked(source, options, warnings) : source };
  if ("paths" in source)
    return { instance: (await import("../building/sketch/buildSketch.js")).buildSketch(source, warnings) };
  const { buildNetwork } = await import("../building/buildNetwork.js");
  const { withChosenRoutes } = await import("./chooseRoutes.js");
  const { contentsOf } = await import("./contents.js");
  const chosen = schedule || source.isTyped ? source : withChosenRoutes(source, options, warnings);
  const { instance, lines, warnings: built } = buildNetwork(chosen, options);
  warnings.push(...built);
  if (source.isTyped) return { instance };
  const tripCounts = schedule?.tripCounts ?? new Map(source.runs.map(({ route }) => [route, undefined]));
  return { instance, contents: { ...contentsOf(lines, tripCounts), ...schedule?.days } };
}

/** A network that comes ready is changed only on request. */
async function reworked(given: Network, { mergeDistance }: ReadOptions, warnings: string[]) {
  if (mergeDistance) {
    const built = (await import("../building/rebuildNetwork.js")).rebuildNetwork(given, mergeDistance);
    warnings.push(...built.warnings);
    return built.instance;
  }
  if (mergeDistance !== 0)
    warnings.push(...(await import("../building/doubledTrack.js")).doubledTrackWarnings(given));
  return given;
}
