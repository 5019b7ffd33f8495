/** OpenStreetMap's route relations to runs. The relations of a route master, or with one `ref`, are one route. */
import { getOrInsert, groupBy, mapOfSets } from "../../core/model/collections.js";
import { type Mode, modeOfRouteTag } from "../../building/modes.js";
import type { Route, Run, Stop } from "../../building/runs.js";
import type { Position } from "../../core/model/projection.js";
import { countOf, invalidInput, quote } from "../../core/model/errors.js";
import { sumOf } from "../../core/model/numbers.js";
import { translationsIn } from "../../core/model/translations.js";
import { listOfRoutes } from "../chooseRoutes.js";
import type { Read, ReadOptions } from "../reading.js";
import { colorOf } from "../../words/colorWords.js";
import { withoutEnds } from "../../words/routeNames.js";
import { joinWays, MAX_GAP_METRES } from "./joinWays.js";
import { type Element, isStopFor, isStopRole, OSM_CREDIT, type Tags } from "./osmData.js";
import { osmFromJson, osmFromXml } from "./parseOsm.js";

/** About 150 m: an unnamed place so near a named stop is its platform or its place on the track. */
const BESIDE_DEGREES = 0.0015;
const isBeside = ({ position: [x, y] }: Stop, { position: [otherX, otherY] }: Stop) =>
  Math.hypot((x - otherX) * Math.cos((y * Math.PI) / 180), y - otherY) < BESIDE_DEGREES;
const keyOf = ({ type, id }: Element) => type[0] + id;
const isStation = ({ tags = {} }: Element) =>
  tags.public_transport === "station" || /^(station|halt|tram_stop)$/.test(tags.railway ?? "");
/** Unlike a bus stop's pole, it often has a name of its own, such as "Platform 1". */
const isBuiltPlatform = ({ type, tags }: Element) => type !== "node" || tags?.railway === "platform";

/** The file's elements by id, with what a relation says about its members filled in. */
class OsmIndex {
  readonly relations: Element[];
  private readonly elements = new Map<string, Element>();
  /** The tags that name the stop area that each element is in. */
  private readonly areaTags = new Map<string, Tags>();
  private readonly stops = new Map<string, Stop>();

  constructor(all: Element[]) {
    for (const element of all) {
      // Overpass gives an element twice if a query has several outputs, once without its tags.
      const earlier = this.elements.get(keyOf(element));
      this.elements.set(keyOf(element), earlier ? { ...element, ...earlier } : element);
    }
    this.relations = [...this.elements.values()].filter(({ type }) => type === "relation");
    for (const { tags, members = [] } of this.relations) {
      if (tags?.public_transport !== "stop_area") continue;
      const naming = tags.name ? tags : members.map((member) => this.resolve(member)).find(isStation)?.tags;
      if (naming?.name) for (const member of members) this.areaTags.set(keyOf(member), naming);
    }
  }

  resolve(member: Element): Element {
    return { ...this.elements.get(keyOf(member)), ...member };
  }

  nodesOf({ nodes = [] }: Element): (Element | undefined)[] {
    return nodes.map((id) => this.elements.get(`n${id}`));
  }

  /** A way's stretches between the nodes that the file lacks. */
  coursesOf(way: Element): Position[][] {
    const courses: Position[][] = [[]];
    for (const position of way.geometry ?? this.nodesOf(way).map((node) => node?.position)) {
      if (position) courses[courses.length - 1].push(position);
      else courses.push([]);
    }
    return courses.filter(({ length }) => length > 1);
  }

  /** Undefined without a place in the file. The name may be empty. */
  stopAt(element: Element): Stop | undefined {
    const id = keyOf(element);
    // A multipolygon's outline is that of its ways.
    const ways = element.members?.map((member) => this.resolve(member)) ?? [element];
    const outline = element.position ? [element.position] : ways.flatMap((way) => this.coursesOf(way).flat());
    if (outline.length === 0) return undefined;
    const position = [0, 1].map((axis) => sumOf(outline, (at) => at[axis]) / outline.length) as Position;
    const [own, ofArea] = [element.tags, this.areaTags.get(id)];
    const name = (isBuiltPlatform(element) ? (ofArea?.name ?? own?.name) : (own?.name ?? ofArea?.name)) ?? "";
    const translations = translationsIn({ ...ofArea, ...(own?.name === name && own) }, "name:");
    return getOrInsert(this.stops, id, (): Stop => ({ id, name, ...translations, position }));
  }
}

/** One that another route has named after its id has no name either. */
const isNamed = ({ id, name }: Stop) => name !== "" && name !== id;

const ADVICE = "Ask Overpass for the members too, with (._;>>;); before out.";
/** Each warning names all routes that have the flaw. */
const FLAWS = {
  empty: (names: string) => `Left out, as the file lacks their ways: ${names}. ${ADVICE}`,
  bridged: (names: string) => `Gaps between ways were bridged by straight track, in ${names}.`,
  broken: (names: string) =>
    `These routes are in parts, with gaps of over ${MAX_GAP_METRES} m or away from their ends: ${names}.`,
  nameless: (names: string) =>
    `The file has no names for the stops of ${names}, which go by their ids. End the query with "out body", not "out skel", and fetch the stop areas too.`,
  partlyNamed: (names: string) =>
    `Stops without a name were left out of ${names}. Their stop areas may name them: fetch those too.`,
};

export const read: Read = ({ syntax, text, json }, options) => {
  const { elements, remark } = syntax === "XML" ? osmFromXml(text) : osmFromJson(json);
  const index = new OsmIndex(elements);
  const warnings = remark ? [`The server remarked, so data may be missing: ${quote(remark)}.`] : [];
  const relationsOf = routesOf(index.relations, options);
  if (relationsOf.size === 0) {
    const message = `This OpenStreetMap data has no route relation of public transport, among its ${countOf(elements.length, "element")}. Ask Overpass for relation[type=route], with its members.`;
    throw invalidInput([message, ...warnings].join(" "));
  }

  const runs: Run[] = [];
  const callers = mapOfSets<Stop, Route>();
  const flawed = mapOfSets<string, Route>();
  for (const [route, relations] of relationsOf) {
    const note = (flaw: keyof typeof FLAWS) => flawed.of(flaw).add(route);
    const parts = relations.map((relation) => readRelation(index, relation, route.mode));
    // A line that is mapped in one direction only runs both ways all the same, unless it is a loop.
    const isDirected = parts.every(({ isInOrder }) => isInOrder) && parts.length > 1;
    const before = runs.length;
    for (const { courses, stops, isInOrder, bridged, isBroken } of parts) {
      if (bridged > 0) note("bridged");
      if (isBroken) note("broken");
      const named = stops.filter(isNamed);
      if (named.length === 0 && stops.length > 0) note("nameless");
      else if (stops.some((stop) => !isNamed(stop) && !named.some((other) => isBeside(stop, other))))
        note("partlyNamed");
      const used = named.length > 0 ? named : stops.map((stop) => Object.assign(stop, { name: stop.id }));
      if (courses.length === 0 && used.length > 1) runs.push({ route, stops: used, trips: 1, oneWay: false });
      for (const course of courses) {
        const isLoop = course[0].join() === course.at(-1)?.join();
        const oneWay = isDirected || (isInOrder && isLoop);
        runs.push({ route, stops: [], course: () => course, trips: 1, oneWay, isPiece: courses.length > 1 });
      }
      for (const stop of courses.length > 0 ? used : []) callers.of(stop).add(route);
    }
    if (runs.length === before) note("empty");
  }
  if (runs.length === 0)
    throw invalidInput(`The file has route relations, but not their ways and nodes. ${ADVICE}`);
  for (const [flaw, warningFor] of Object.entries(FLAWS))
    if (flawed.has(flaw)) warnings.push(warningFor(listOfRoutes([...flawed.of(flaw)])));
  const looseStops = [...callers].map(([stop, routes]) => ({ stop, routes: [...routes] }));
  return { source: { credit: OSM_CREDIT, runs, looseStops }, warnings };
};

function routesOf(relations: Element[], options: ReadOptions): Map<Route, Element[]> {
  const masters = new Map<string, Element>();
  const refs = new Map(relations.map((relation) => [keyOf(relation), relation.tags?.ref]));
  for (const master of relations.filter(({ tags }) => tags?.type === "route_master")) {
    const { members = [], tags = {} } = master;
    // Its routes are one line, even if each has its own number.
    const numbers = [...new Set(members.flatMap((member) => refs.get(keyOf(member)) ?? []))];
    tags.ref ??= numbers.length > 1 ? (tags.name ?? numbers.join("/")) : numbers.at(0);
    for (const member of members) masters.set(keyOf(member), master);
  }
  const described = relations.flatMap((relation) => {
    const route = routeOf(relation, masters.get(keyOf(relation)), options);
    return route ? [{ relation, route }] : [];
  });
  // A network's name is often missing on one direction, so it parts two routes only where all state one.
  const nameOf = ({ mode, shortName, longName, id }: Route) => `${mode} ${shortName || longName || id}`;
  const groups = [...groupBy(described, ({ route }) => nameOf(route)).values()].flatMap((namesakes) => {
    const allState = namesakes.every(({ route }) => route.agency);
    return [...groupBy(namesakes, ({ route }) => allState && route.agency).values()];
  });
  return new Map(
    groups.map((group) => [
      { ...group[0].route, color: group.find(({ route }) => route.color)?.route.color },
      group.map(({ relation }) => relation),
    ]),
  );
}

/** Undefined unless it is a route of public transport that is in service. Its master's tags come first. */
function routeOf(relation: Element, master: Element | undefined, options: ReadOptions): Route | undefined {
  const { route, type = "route", state = "" } = relation.tags ?? {};
  const mode = modeOfRouteTag(route);
  if (!mode || type !== "route" || /^(proposed|disused|construction)$/.test(state)) return undefined;
  const tag = (key: string) =>
    [master?.tags, relation.tags]
      .map((tags) => (tags && Object.hasOwn(tags, key) ? tags[key]?.trim() : ""))
      .find(Boolean) ?? "";
  return {
    id: (master ?? relation).id,
    shortName: tag(options.lineField ?? "ref"),
    longName: withoutEnds(tag("name")),
    agency: tag("network"),
    mode,
    color: colorOf(options.colorField ? tag(options.colorField) : tag("colour") || tag("color")),
  };
}

function readRelation(index: OsmIndex, relation: Element, mode: Mode) {
  const members = (relation.members ?? []).map((member) => index.resolve(member));
  const isPlatform = (member: Element) =>
    isStopRole(member) ||
    [member.tags?.public_transport, member.tags?.railway, member.tags?.highway].includes("platform");
  const ways = members.filter((member) => member.type === "way" && !isPlatform(member));
  let places = members.filter(
    (member) => isPlatform(member) || (member.type === "node" && isStopFor(member.tags ?? {}, mode)),
  );
  // Older routes list only their ways, on which the stops are tagged.
  if (places.length === 0)
    places = ways
      .flatMap((way) => index.nodesOf(way))
      .filter((node): node is Element => !!node?.tags?.name && isStopFor(node.tags, mode));
  // A stop is listed on the track and at its platform. The first is the better place.
  const isOnTrack = ({ role }: Element) => !role?.includes("platform");
  const onTrack = new Set(places.filter(isOnTrack).map((place) => index.stopAt(place)?.name));
  const stops = places.flatMap((place, at) => {
    const stop = index.stopAt(place);
    if (!stop || isOnTrack(place)) return stop ?? [];
    const before = at > 0 && isOnTrack(places[at - 1]) ? index.stopAt(places[at - 1]) : undefined;
    const isOfBefore = before && isNamed(before) && isBuiltPlatform(place) && isBeside(stop, before);
    return isOfBefore || onTrack.has(stop.name) ? [] : stop;
  });
  return { ...joinWays(ways.flatMap((way) => index.coursesOf(way))), stops };
}
