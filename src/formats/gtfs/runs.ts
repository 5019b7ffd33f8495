import type { Run, Stop } from "../../building/runs.js";
import { groupBy } from "../../core/model/collections.js";
import type { Position } from "../../core/model/instance.js";
import { sum } from "../../core/model/numbers.js";
import { listOfRoutes } from "../chooseRoutes.js";
import type { Feed } from "./feed.js";
import { type Pattern, readPatterns } from "./patterns.js";
import type { FeedRoute } from "./routes.js";
import { readShapes } from "./shapes.js";
import { placeStops, readStops, readWalks } from "./stops.js";
import type { Trips } from "./trips.js";

/** If this share of a route's trips lack their first or last stop, they may be the way back of the others. */
const CUT_SHARE = 0.25;

export async function readRuns(feed: Feed, trips: Trips, chosen: Set<FeedRoute>) {
  const rows = await readStops(feed);
  const patterns = await readPatterns(feed, trips, rows, chosen);
  const placed = placeStops(
    feed,
    rows,
    new Set(patterns.flatMap(({ calls }) => calls.flatMap(({ stop }) => stop ?? []))),
  );
  const stopOf = ({ stop }: Pattern["calls"][number]): Stop | undefined => stop && placed.get(stop);
  const wanted = new Map<string, Position[]>();
  for (const { shapeId, calls } of patterns.toSorted((a, b) => a.calls.length - b.calls.length))
    if (shapeId)
      wanted.set(
        shapeId,
        calls.flatMap((call) => stopOf(call) ?? []).map(({ position }) => position),
      );
  const shapes = await readShapes(feed, wanted, new Set(trips.kinds.map(({ shapeId }) => shapeId)));

  const lacksFirst = ({ calls }: Pattern) => !stopOf(calls[0]);
  const lacksLast = ({ calls }: Pattern) => !stopOf(calls[calls.length - 1]);
  const twoWay = new Set<Pattern>();
  for (const all of groupBy(patterns, ({ route }) => route).values()) {
    const [withFirst, withLast] = [lacksFirst, lacksLast].map((lacks) => all.filter((one) => !lacks(one)));
    // A terminus that both directions lack shortens them alike.
    if (withFirst.some(lacksLast) && withLast.some(lacksFirst)) continue;
    const whole = withFirst.filter((pattern) => !lacksLast(pattern));
    if (whole.length === 0 || tripsOf(whole) > (1 - CUT_SHARE) * tripsOf(all)) continue;
    for (const pattern of whole) twoWay.add(pattern);
  }
  const guessed = listOfRoutes([...new Set([...twoWay].map(({ route }) => route))]);
  if (guessed)
    feed.notes.add("both ways", `Taken to run both ways, as many of their trips lack stops: ${guessed}.`);

  const runs = patterns.flatMap((pattern): Run[] => {
    const { route, shapeId, tripCount, schedule } = pattern;
    const known = pattern.calls.filter(stopOf);
    // Before its first call and after its last, a trip carries nobody.
    const calls = known.slice(
      known.findIndex(({ isPassing }) => !isPassing),
      known.findLastIndex(({ isPassing }) => !isPassing) + 1,
    );
    if (calls.length < 2) return [];
    const stops = calls.flatMap((call) => stopOf(call) ?? []);
    const passing = [...calls.keys()].filter((index) => calls[index].isPassing);
    const course = shapes.get(shapeId);
    return [{ route, stops, passing, course, trips: tripCount, schedule, oneWay: !twoWay.has(pattern) }];
  });
  return { runs, ...(await readWalks(feed, rows, placed)) };
}

const tripsOf = (patterns: Pattern[]): number => sum(patterns.map(({ tripCount }) => tripCount));
