/** Stations between which riders change on foot get one `interchange`. */
import { DefaultMap, mapOfSets, neighboursIn, overlap, Partition } from "../../core/model/collections.js";
import { Grid } from "../../geometry/grid.js";
import { distance } from "../../geometry/point.js";
import { countOf, listOf, quote } from "../../core/model/errors.js";
import { maxBy, sumOf } from "../../core/model/numbers.js";
import { keyOf } from "../../words/spelling.js";
import type { Journey, Station } from "../journeys.js";
import { isRailway, type Line } from "../../core/model/instance.js";
import { shareAgency } from "../runs.js";
import type { Way } from "../modes.js";
import { claimName, coreWords, differInAccents, likeness } from "../../words/stopNames.js";

/** Platforms are long, and halls lead from one to the next. Street stops are close together, and many feeds link them all. */
const WALK_METRES = { railway: 450, streetToRailway: 200, street: 60 };
/** Where the source is silent, stations this close are taken for an interchange. Bus stops need one name for that. */
const NAMESAKE_METRES = { railway: 400, other: 150 };
const NEIGHBOUR_METRES = { railway: 150, streetToRailway: 60, street: -1, tram: 100 };

type Pair = [Station, Station];

const metresOf = ([a, b]: Pair) => distance(a.point, b.point);

/** What calls at each station. */
function surveyOf(journeys: Journey[]) {
  const linesAt = mapOfSets<Station, Line>();
  const waysAt = mapOfSets<Station, Way>();
  const tripsAt = new Map<Station, number>();
  for (const { service, legs } of journeys) {
    for (const station of service.calls) {
      linesAt.of(station).add(service.line);
      waysAt.of(station).add(legs[0].way);
      tripsAt.set(station, (tripsAt.get(station) ?? 0) + service.trips);
    }
  }
  const onRails = new Set([...waysAt.keys()].filter((station) => [...waysAt.of(station)].some(isRailway)));
  const kindOf = ([a, b]: Pair) =>
    (["street", "streetToRailway", "railway"] as const)[Number(onRails.has(a)) + Number(onRails.has(b))];
  return { linesAt, waysAt, tripsAt, onRails, kindOf };
}

/** The pairs between which riders are likely to change, judged by distance, names and modes. */
function likelyPairs({ linesAt, waysAt, onRails, kindOf }: ReturnType<typeof surveyOf>): Pair[] {
  const isRailBound = (one: Station) => onRails.has(one) || one.routes?.some(({ mode }) => mode === "tram");
  // A numbered street crosses many avenues, and has a station of its own at each.
  const isPlatform = (one: Station) =>
    (onRails.has(one) || waysAt.of(one).has("unknown")) && !/^\d/.test(one.label);
  const keys = new DefaultMap(({ label }: Station) => keyOf(label));
  const isLikely = (pair: Pair): boolean => {
    const [a, b] = pair;
    if (keys.of(a) === keys.of(b) && !differInAccents(a.label, b.label))
      return metresOf(pair) <= NAMESAKE_METRES[pair.every(isPlatform) ? "railway" : "other"];
    const hasRailway = kindOf(pair) !== "street";
    const kind = pair.every(isRailBound) ? (hasRailway ? "railway" : "tram") : kindOf(pair);
    return metresOf(pair) <= NEIGHBOUR_METRES[kind] && !overlap(linesAt.of(a), linesAt.of(b));
  };
  const grid = new Grid<Station>(NAMESAKE_METRES.railway);
  return [...linesAt.keys()].flatMap((station) => {
    const close = grid.around(station.point);
    grid.add(station.point, station);
    return close.map((other): Pair => [other, station]).filter(isLikely);
  });
}

export function tieInterchanges(journeys: Journey[], [walks, barred]: Pair[][], warnings: string[]): void {
  const survey = surveyOf(journeys);
  const nextStops = neighboursIn(journeys.flatMap(({ legs }) => legs.map(({ from, to }) => [from, to])));
  const barredFrom = neighboursIn(barred);
  const isWalkable = (pair: Pair): boolean =>
    metresOf(pair) <=
    Math.max(WALK_METRES[survey.kindOf(pair)], areNamesakes(...pair) ? WALK_METRES.streetToRailway : 0);

  const listed = walks.filter(([a, b]) => a !== b && survey.linesAt.has(a) && survey.linesAt.has(b));
  // An agency that lists walks, and lists two of its stations but no walk between them, means that there is none.
  const described = new Set(listed.length > 0 ? walks.flat() : []);
  const isOpen = ([a, b]: Pair) =>
    !described.has(a) || !described.has(b) || !shareAgency(a.routes ?? [], b.routes ?? []);

  const groups = new Partition<Station>();
  /** Ties those that fit, the nearest first, and gives a station of each. */
  const tie = (pairs: Pair[], fits: (a: Station, b: Station) => boolean = () => true) =>
    pairs
      .sort((p, q) => metresOf(p) - metresOf(q))
      .flatMap(([a, b]) => {
        const [first, second] = [groups.groupOf(a), groups.groupOf(b)];
        const fitsAll = (one: Station) =>
          second.every((other) => metresOf([one, other]) <= WALK_METRES.railway && fits(one, other));
        if (first === second || nextStops.of(a).has(b) || !first.every(fitsAll)) return [];
        groups.join(a, b);
        return a;
      });
  const byList = tie(listed.filter(isWalkable));
  const byGuess = tie(likelyPairs(survey).filter(isOpen), (a, b) => !barredFrom.of(a).has(b));

  /** The name under which most trips call. Trams and buses run more often, but their stops are named after the railway's. */
  const nameOf = (all: readonly Station[]): string => {
    const onRails = all.filter((station) => survey.onRails.has(station));
    const group = onRails.length > 0 ? onRails : [...all];
    const weightOf = ({ label }: Station) =>
      sumOf(group, (one) => (one.label === label && survey.tripsAt.get(one)) || 0);
    return maxBy(group, weightOf).label;
  };
  const names = new Set<string>();
  for (const group of new Set([...byList, ...byGuess].map((station) => groups.groupOf(station)))) {
    const name = claimName(nameOf(group), names);
    for (const station of group) station.interchange = name;
  }
  const told = new Set(byGuess.map(({ interchange }) => quote(interchange)));
  const count = countOf(told.size, "interchange");
  if (told.size > 0)
    warnings.push(`Stations that lie side by side were tied as ${count}: ${listOf([...told])}.`);
}

const areNamesakes = (a: Station, b: Station): boolean =>
  likeness(coreWords(a.label), coreWords(b.label)) === "same";
