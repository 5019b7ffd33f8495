/** Stops that are close and alike in name become one station. Nearer pairs merge first. */
import RBush from "rbush";
import type { Position } from "../../model/instance.js";
import { refuseOver } from "../../model/limits.js";
import { distance, roundDegrees, type Plane, type Point } from "./plane.js";
import { pairKey, type Station } from "./run.js";
import { commonName, coreWords, likeness } from "./stopNames.js";

/** A stop, or a parent station with its platforms. */
export interface Place {
  id: string;
  name: string;
  /** Its own position first. */
  positions: Position[];
  /** A parent station never merges with another. A name that was typed for the map is meant exactly. */
  kind: "stop" | "parent" | "typed";
}

const METRES = { same: 200, similar: 80, different: -1 };
// Where a trip calls at both in a row, they are two stations, unless they are the two sides of a terminus.
const METRES_IN_A_ROW = 60;
// Keeps a chain of near pairs from becoming one station.
const MAX_WIDTH_METRES = 250;
const MAX_CLOSE_PAIRS = 20_000_000;

interface Member {
  place: Place;
  index: number;
  point: Point;
  words: Set<string>;
  group: Member[];
}

/** `sequences` are the given lists as indices of stations, where no station follows itself. */
export function mergeStops(lists: Place[][], plane: Plane): { stations: Station[]; sequences: number[][] } {
  const members = new Map<Place, Member>();
  const memberOf = (place: Place): Member => {
    let member = members.get(place);
    if (!member) {
      const point = plane.toPoint(place.positions[0]);
      const words = place.kind === "typed" ? new Set([place.name.toLowerCase()]) : coreWords(place.name);
      member = { place, index: members.size, point, words, group: [] };
      member.group.push(member);
      members.set(place, member);
    }
    return member;
  };
  const memberLists = lists.map((list) => list.map(memberOf));
  const inARow = new Set(
    memberLists.flatMap((list) => list.slice(1).map((next, step) => pairKey(list[step].index, next.index))),
  );
  const isKeptApart = (a: Member, b: Member) =>
    (a.place.kind === "parent" && b.place.kind === "parent") ||
    distance(a.point, b.point) >
      (inARow.has(pairKey(a.index, b.index)) && a.place.name !== b.place.name
        ? METRES_IN_A_ROW
        : MAX_WIDTH_METRES);

  for (const [{ group }, { group: other }] of alikePairs([...members.values()])) {
    if (group === other || group.some((a) => other.some((b) => isKeptApart(a, b)))) continue;
    for (const member of other) {
      member.group = group;
      group.push(member);
    }
  }

  const groups = [...new Set([...members.values()].map(({ group }) => group))];
  const indexOf = new Map(groups.map((group, index) => [group, index]));
  const sequences = memberLists.map((list) =>
    list
      .filter(({ group }, step) => group !== list[step - 1]?.group)
      .map(({ group }) => indexOf.get(group) ?? -1),
  );
  return { stations: groups.map((group) => stationOf(group, plane)), sequences };
}

function alikePairs(members: Member[]): [Member, Member][] {
  const boxOf = ([x, y]: Point, reach: number) => ({
    minX: x - reach,
    minY: y - reach,
    maxX: x + reach,
    maxY: y + reach,
  });
  const tree = new RBush<{ member: Member }>().load(
    members.map((member) => ({ ...boxOf(member.point, 0), member })),
  );
  const pairs: [Member, Member][] = [];
  let closePairs = 0;
  for (const a of members) {
    const close = tree.search(boxOf(a.point, METRES.same));
    refuseOver(MAX_CLOSE_PAIRS, (closePairs += close.length), `pairs of stops within ${METRES.same} m`);
    for (const { member: b } of close) {
      if (a.index < b.index && distance(a.point, b.point) <= METRES[likeness(a.words, b.words)])
        pairs.push([a, b]);
    }
  }
  return pairs.sort(([a, b], [c, d]) => distance(a.point, b.point) - distance(c.point, d.point));
}

function stationOf(group: Member[], plane: Plane): Station {
  const places = group.toSorted((a, b) => a.index - b.index).map(({ place }) => place);
  const parent = places.find(({ kind }) => kind === "parent");
  const mean = (axis: number) =>
    roundDegrees(places.reduce((sum, { positions }) => sum + positions[0][axis], 0) / places.length);
  const main = parent ?? places[0];
  const position: Position = parent || places.length === 1 ? main.positions[0] : [mean(0), mean(1)];
  return {
    id: main.id,
    label: parent?.name ?? commonName(places.map(({ name }) => name)),
    position,
    point: plane.toPoint(position),
    platforms: places.flatMap(({ positions }) => positions.map(plane.toPoint)),
  };
}
