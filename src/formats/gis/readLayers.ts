/** Layers of GIS features to runs: lines are pieces of routes, and points are stops. */
import { modeOfRouteTag } from "../../building/modes.js";
import { type Route, routeOf, type Run, type Stop } from "../../building/runs.js";
import { type DefaultMap, getOrInsert, groupBy, mapOfSets } from "../../core/model/collections.js";
import { countOf, invalidInput, listOf, quote } from "../../core/model/errors.js";
import type { Position } from "../../core/model/projection.js";
import { translationsIn } from "../../core/model/translations.js";
import { colorInName, colorOf } from "../../words/colorWords.js";
import { isHeaderOf, lineLikeness, meaningOf } from "../../words/lookUp.js";
import { inAnyOrder, withoutDirection, withoutEnds } from "../../words/routeNames.js";
import type { Content, ReadOptions } from "../reading.js";
import { AttributeTable, colorIn, type Property } from "./chooseProperties.js";
import type { Layer } from "./layers.js";
import { meanOf } from "../cells.js";

/** Without names, each feature is a line; but not if there are so many that they must be pieces. */
const MAX_UNNAMED_LINES = 60;
const PART =
  /(?<=\S)[\s,:(–-]{1,4}(section|segment|part|phase|tramo|trecho|tronçon|abschnitt|direction|richtung|sentido|towards?) .*/i;
const BETWEEN_ENDS = /→|↔|=>|->| [-–] | to /;
/** What "Tram: Harbour - Zoo" and "Tram: Mill - Park" share is no line. */
const KIND = /^(bus|tram|metro|subway|train|ferry|express|shuttle)$/i;
/** About 50 km. */
const FAR_DEGREES = 0.5;

/** What the layers of one source share, and add to in turn. */
interface LayersRead {
  /** By mode and name. */
  routes: Map<string, Route>;
  /** What each property was taken for. */
  roles: DefaultMap<string, Set<string>>;
  options: ReadOptions;
  warnings: string[];
}

export function readLayers(layers: Layer[], options: ReadOptions, name?: string): Content {
  const warnings = [...new Set(layers.flatMap((layer) => layer.warnings))];
  const [lineTables, pointTables] = (["lines", "points"] as const).map((kind) =>
    layers.flatMap(({ name, features }) => {
      const ofKind = features.filter((feature) => feature[kind].length > 0);
      return ofKind.length > 0 ? new AttributeTable(ofKind, name) : [];
    }),
  );
  if (lineTables.length === 0) {
    const found = pointTables.length > 0 ? "only points" : "neither lines nor points";
    const message = `The file has ${found}. A map needs a line, such as a LineString, for each route.`;
    throw invalidInput([message, ...warnings].join(" "));
  }
  checkStated(lineTables, "lineField", options.lineField);
  checkStated(lineTables, "colorField", options.colorField);
  checkStated(pointTables, "stationField", options.stationField);

  const state: LayersRead = { routes: new Map(), roles: mapOfSets(), options, warnings };
  const runs = lineTables.flatMap((table) => runsOf(table, lineTables.length > 1, state));
  const looseStops = pointTables.flatMap((table, at) => stopsOf(table, at > 0 ? `${at + 1}:` : "", state));
  warnings.push(...leapWarnings(runs));
  if (looseStops.length > 0) warnings.push(...swapWarnings(runs, looseStops[0].stop));
  const credit = layers.find((layer) => layer.credit)?.credit;
  return { source: { name, credit, runs, looseStops }, warnings, reading: readingOf(keysIn(layers), state) };
}

function keysIn(layers: Pick<Layer, "features">[]): string[] {
  const keys = new Set<string>();
  for (const { properties } of layers.flatMap(({ features }) => features))
    for (const key of properties.keys()) keys.add(key);
  return [...keys];
}

/** A layer need not have the property that the user names, as long as another has. */
function checkStated(tables: AttributeTable[], option: string, name: string | undefined): void {
  if (!name || tables.some((table) => table.propertyNamed(name))) return;
  const known = listOf(keysIn(tables).map(quote)) || "none";
  throw invalidInput(`there is no property ${quote(name)}. There are ${known}`, option);
}

function readingOf(keys: string[], { roles }: LayersRead): Content["reading"] {
  const taken = (role: string, what: string) => {
    const withRole = keys.filter((key) => roles.of(key).has(role));
    return withRole.length > 0 ? [`${what} from ${listOf(withRole.map(quote))}`] : [];
  };
  const sources = [...taken("line", "lines"), ...taken("color", "colours"), ...taken("station", "stations")];
  const summary = sources.length > 0 ? `Read as routes, with ${sources.join(", ")}` : "Read as routes";
  const fields = keys.map((name) => ({ name, role: [...roles.of(name)].join(", ") || undefined }));
  return { summary, otherShapes: [], fields };
}

function runsOf(table: AttributeTable, isOneOfMany: boolean, state: LayersRead): Run[] {
  const { routes, roles, options } = state;
  const color = table.propertyNamed(options.colorField) ?? table.colorProperty();
  const namesOf = lineNames(table, isOneOfMany, state, color);
  if (color) roles.of(color.key).add("color");
  const meant = color ?? table.properties.find(({ key }) => isHeaderOf("color", key));
  if (meant) warnOfOddColors(meant, state.warnings);
  const runs = table.features.flatMap(({ properties, lines }, index) => {
    const mode =
      modeOfRouteTag((properties.get("route") ?? properties.get("mode"))?.toLowerCase()) ?? "other";
    return namesOf[index].flatMap((label, _, names) => {
      const [key, id] = [`${mode}\n${label.toLowerCase()}`, mode === "other" ? label : `${mode} ${label}`];
      const route = getOrInsert(routes, key, () => ({ ...routeOf({ id, label }), mode }));
      // The colour of a piece that several lines share is that of only one of them.
      if (color && names.length === 1) route.color ??= colorIn(properties.get(color.key) ?? "");
      const piece = { route, stops: [], trips: 1, oneWay: false, isPiece: true };
      return lines.map((course): Run => ({ ...piece, course: () => course }));
    });
  });
  for (const { route } of runs) route.color ??= colorInName(route.shortName);
  return runs;
}

function warnOfOddColors({ key, values }: Property, warnings: string[]): void {
  const odd = [...new Set(values)].filter((value) => !colorOf(value));
  const [triple, bad] = [odd.find(colorIn), listOf(odd.filter((value) => !colorIn(value)).map(quote))];
  if (triple)
    warnings.push(
      `Under ${quote(key)}, numbers such as ${quote(triple)} were taken for red, green and blue.`,
    );
  if (bad) warnings.push(`These values of ${quote(key)} are no colours, and were not used: ${bad}.`);
}

/** For each feature, the names of its lines: from a property, else from the layer's name or the feature's number. */
function lineNames(table: AttributeTable, isOneOfMany: boolean, state: LayersRead, color?: Property) {
  const { roles, options, warnings } = state;
  const { name = "1", features, properties } = table;
  const stated = table.propertyNamed(options.lineField);
  const candidates = stated ? [stated] : table.lineProperties(color);
  const [best, rival] = [candidates.at(0), candidates.at(1)];
  if (isOneOfMany && !stated && (!best || isNamedAsLine(table, best))) return features.map(() => [name]);

  const line = best ?? (new Set(color?.values).size > 1 ? color : undefined);
  if (!line) {
    const isEachALine = features.length <= MAX_UNNAMED_LINES;
    const outcome = isEachALine ? "each feature is a line" : "all features are one line";
    if (features.length > 1)
      warnings.push(`No property names the lines, so ${outcome}. Name one with --line-field.`);
    return features.map((_, index) => [isEachALine ? String(index + 1) : name]);
  }

  roles.of(line.key).add("line");
  const taken = `The lines were taken from the property ${quote(line.key)}`;
  if (rival) warnings.push(`${taken}, and could also be those of ${quote(rival.key)}: --line-field decides.`);
  const fallbacks = stated ? [] : properties.filter(({ key }) => meaningOf(key)?.role === "name");
  const split = nameSplitter(line.values);
  const names = features.map((feature) => {
    const value = [line, ...fallbacks].map(({ key }) => feature.properties.get(key)).find(Boolean);
    return value ? split(value) : [];
  });
  const unnamed = names.filter(({ length }) => length === 0).length;
  if (unnamed > 0) warnings.push(`Left out: ${countOf(unnamed, "feature")} without ${quote(line.key)}.`);
  if (options.group === "route") return names;
  const lines = linesOfParts(new Set(names.flat()), warnings);
  return names.map((parts) => parts.map((part) => lines.get(part) ?? part));
}

/** A layer that is named like a line is that line, unless its best property says that it holds lines. */
function isNamedAsLine({ name = "" }: AttributeTable, { key, values }: Property): boolean {
  const holdsLines = meaningOf(key)?.role === "line" || meanOf(values, lineLikeness) >= 0.5;
  return lineLikeness(name) === 1 && meaningOf(name)?.strength !== 1 && !holdsLines;
}

/**
 * A piece may list all lines that use it, as "A-C-E" or "Red, Blue" do. That is so if the parts are also met in other
 * company.
 */
function nameSplitter(values: string[]): (value: string) => string[] {
  const distinct = [...new Set(values)];
  const isAlone = new Set(distinct);
  const separator = [/\s*[;|]\s*/, /\s*[,，、]\s*/, /\s*[/&+]\s*/, /-/, / /].find((pattern) => {
    const lists = distinct.map((value) => value.split(pattern));
    const uses = groupBy(lists.flat(), (part) => part);
    const parts = lists.filter(({ length }) => length > 1).flat();
    const isLine = (part: string) =>
      isAlone.has(part) ||
      (lineLikeness(part) > 0.5 && !meaningOf(part)?.rank && !/^\p{L}{4,}$/u.test(part)) ||
      (pattern.source.includes(";") && part !== "");
    const isStrong = /[;,]/.test(pattern.source);
    // "1-A" and "1-B" are more likely two variants of one line than three lines.
    const recur = meanOf(parts, (part) => isAlone.has(part) || (uses.get(part)?.length ?? 0) > 1);
    const areLines = parts.length > 0 && meanOf(parts, (part) => isLine(part) || !!colorInName(part)) > 0.8;
    return areLines && (isStrong || (recur > 0.6 && parts.some((part) => isAlone.has(part))));
  });
  return (value) => (separator ? value.split(separator).filter(Boolean) : [value]);
}

function stopsOf(table: AttributeTable, prefix: string, state: LayersRead) {
  const { features, properties } = table;
  const { routes, roles, options, warnings } = state;
  const name = table.propertyNamed(options.stationField) ?? table.stationProperty();
  if (name) roles.of(name.key).add("station");
  const nameless = features.length - (name?.values.length ?? 0);
  const advice = "--station-field says which property names them.";
  if (nameless > 0)
    warnings.push(`For want of a name, ${countOf(nameless, "point")} got a number. ${advice}`);
  const byName = groupBy(routes.values(), ({ shortName }) => shortName.toLowerCase());
  /** Undefined unless every name is a line's: a stop that names too few lines would lose the others. */
  const routesIn = (value = ""): Route[] | undefined => {
    const lists = [[value], value.split(/\s*[;,/|&+]\s*/), value.split(/[\s,-]+/)].map((parts) =>
      parts.map((part) => byName.get(part.toLowerCase())),
    );
    return lists.find((list) => list.every(Boolean))?.flatMap((found) => found ?? []);
  };
  const served = properties
    .filter(({ key }) => key !== name?.key && !/^id$/i.test(key))
    .filter(({ key }) => meaningOf(key)?.role === "line" || roles.of(key).has("line"))
    .find(({ values }) => meanOf(values, (value) => !!routesIn(value)) > 0.6);
  if (served) roles.of(served.key).add("lines at a station");
  return features.flatMap(({ properties: values, points }, index) =>
    points.map((position, part) => {
      const id = `${prefix}${index + 1}${part > 0 ? `.${part + 1}` : ""}`;
      const translations = translationsIn(Object.fromEntries(values), "name:");
      const stop = { id, name: (name && values.get(name.key)) ?? id, position, ...translations };
      return { stop, routes: served && routesIn(values.get(served.key)) };
    }),
  );
}

function stemOf(name: string): string {
  const line = withoutEnds(name).replace(PART, "");
  const stem = line.length - withoutDirection(line).length > 2 ? withoutDirection(line) : line;
  return stem === "" || KIND.test(stem) || meaningOf(stem)?.strength === 1 ? name : stem;
}

/**
 * A GIS often holds a line as several features, each named after its direction or its section.
 *
 * The line of each name that is one of several for its line.
 */
function linesOfParts(names: Set<string>, warnings: string[]): Map<string, string> {
  const keyOf = (stem: string) => (BETWEEN_ENDS.test(stem) ? inAnyOrder(stem) : stem);
  const byLine = groupBy(names, (name) => keyOf(stemOf(name)));
  const groups = [...byLine.values()].filter(({ length }) => length > 1);
  const lines = listOf(groups.map(([first]) => quote(stemOf(first))));
  const advice = "--group route keeps them apart.";
  if (lines) warnings.push(`Directions and sections were joined into the lines ${lines}. ${advice}`);
  return new Map(groups.flatMap((parts) => parts.map((part) => [part, stemOf(parts[0])])));
}

const isFar = (a: Position, b: Position) =>
  Math.abs(a[1] - b[1]) > FAR_DEGREES || Math.abs(((a[0] - b[0] + 540) % 360) - 180) > FAR_DEGREES;

/** A point that is far from both of its neighbours, which are not far from each other. */
function isLeap(point: Position, at: number, course: Position[]): boolean {
  const [before, after] = [course[Math.max(0, at - 1)], course.at(at + 1) ?? point];
  return isFar(point, before) && isFar(point, after) && !isFar(before, after);
}

function leapWarnings(runs: Run[]): string[] {
  const leaps = runs.flatMap(({ route, course }) => {
    const point = course?.().find(isLeap);
    return point ? `${quote(route.shortName)} at ${quote(point)}` : [];
  });
  return leaps.length > 0 ? [`A line leaps far away and back: ${listOf(leaps)}. Check the coordinates.`] : [];
}

function swapWarnings(runs: Run[], { name, position: [x, y] }: Stop): string[] {
  const isByALine = (place: Position) =>
    runs.some(({ course }) => course?.().some((at) => !isFar(at, place)));
  const warning = `Latitude and longitude are swapped, in the lines or in points such as ${quote(name)}.`;
  return !isByALine([x, y]) && isByALine([y, x]) ? [warning] : [];
}
