import { groupBy } from "../../model/collections.js";
import type { Model } from "../../model/costModel.js";
import { UncrossError } from "../../model/errors.js";
import type { Instance, Wish } from "../../model/instance.js";
import { Names } from "../../model/names.js";
import { sumOf } from "../../model/numbers.js";
import type { PortOrders, Preference } from "../../model/portOrders.js";
import { portsOfTrack, type Topology, trackOfPort } from "../../model/ports.js";
import { type Demand, demandsOf, describeWish } from "../../model/wishes.js";
import { minimalSubset } from "../minimalSubset.js";
import { forEachIndex, type Steps } from "../steps.js";
import { arrangeSite } from "./arrangeSite.js";

/** Arranging a site takes about this many operations for each of its lines. */
const WORK_PER_LINE = 50;
/** Finding a smallest conflict is NP-hard. After this much work, some seconds, a conflict with no needless wish has to do. */
const MOST_WORK = 100_000_000;
/** Of a test, for each wish in it. */
const WORK_PER_WISH = 30;

/** The wishes as the network solver takes them. */
export function wishPreferences(topology: Topology): Preference[] {
  return demandsOf(topology).map(({ port, pair }) => ({ port, order: [...pair], price: Infinity }));
}

/**
 * A valid layout that grants all wishes, made from any orders by changing little. If there is none, it throws
 * `INVALID_INPUT` with a fault for each wish of a smallest conflict. The topology may be that of a short corridor.
 */
export function* grantWishes(
  instance: Instance,
  topology: Topology,
  model: Model,
  hints: PortOrders,
  hintsKeepRules = false,
): Steps<PortOrders> {
  const isByTrack = model === "WEIGHTED";
  const portsOf = (site: number) => (isByTrack ? portsOfTrack(site) : topology.nodes[site].ports);
  const siteOf = ({ port }: Demand) => (isByTrack ? trackOfPort(port) : topology.nodeOf(port));
  const arrange = (site: number, some: Demand[]) => arrangeSite(topology, model, portsOf(site), hints, some);
  const workAt = (site: number) => WORK_PER_LINE * sumOf(portsOf(site), (port) => hints[port].length);
  const demands = groupBy(demandsOf(topology), siteOf);
  const orders = hints.slice();
  const failed: number[] = [];
  yield* forEachIndex((isByTrack ? topology.tracks : topology.nodes).length, (site) => {
    const hasChoice = portsOf(site).some((port) => hints[port].length > 1);
    if (!hasChoice || (hintsKeepRules && !demands.has(site))) return 0;
    const arranged = arrange(site, demands.get(site) ?? []);
    if (arranged) portsOf(site).forEach((port, seat) => (orders[port] = arranged[seat]));
    else failed.push(site);
    return workAt(site);
  });
  if (failed.length === 0) return orders;

  let smallest: number[] | undefined;
  const tried = new Set<string>();
  for (const site of failed) {
    const byWish = groupBy(demands.get(site) ?? [], ({ wish }) => wish);
    // Tracks with the same wishes mostly come in runs. Only under WEIGHTED are they sure to be alike.
    const pairs = [...byWish].map(([wish, [{ pair }]]) => [wish, pair]);
    const kind = JSON.stringify(isByTrack ? pairs : site);
    if (tried.has(kind)) continue;
    tried.add(kind);
    const demandsIn = (wishes: number[]) => wishes.flatMap((wish) => byWish.get(wish) ?? []);
    const canHold = (wishes: number[]) => arrange(site, demandsIn(wishes)) !== undefined;
    const conflict = yield* smallestConflict([...byWish.keys()], canHold, workAt(site));
    if (conflict.length < (smallest?.length ?? Infinity)) smallest = conflict;
  }
  throw refusal(instance, model, smallest ?? []);
}

function refusal(instance: Instance, model: Model, conflict: number[]): UncrossError {
  const names = new Names(instance);
  const wishes: Wish<string | number>[] = instance.wishes ?? [];
  const others = conflict.length === 2 ? "the other wish" : `the other ${conflict.length - 1} wishes`;
  const cause =
    conflict.length === 1
      ? `the ${model.toLowerCase()} model would need the two to cross inside a node, or an end to leave its rim`
      : `it conflicts with ${others} named here`;
  const faultOf = (wish: number) => ({
    place: `wishes[${wish}]`,
    message: `${describeWish(wishes[wish], names)} cannot hold: ${cause}`,
  });
  return new UncrossError("INVALID_INPUT", conflict.toSorted((a, b) => a - b).map(faultOf));
}

/**
 * A smallest set of `wishes`, which cannot all hold, that cannot either. `testWork` is the work of one call of
 * `canHold`, apart from its wishes.
 *
 * Take any set of wishes that can hold together: every conflict has a wish outside it. So a smallest set that has a
 * wish outside each such set found so far is no larger than any conflict. If it cannot hold, it is the answer. If it
 * can, it is grown as far as it can be, which gives one more set, and the search goes on.
 */
function* smallestConflict(
  wishes: number[],
  canHold: (wishes: number[]) => boolean,
  testWork: number,
): Steps<number[]> {
  let work = 0;
  function* test(some: number[]): Steps<boolean> {
    work += testWork + WORK_PER_WISH * some.length;
    yield testWork + WORK_PER_WISH * some.length;
    return canHold(some);
  }

  const minimal = yield* minimalSubset(wishes, function* (some) {
    return !(yield* test(some));
  });

  const outsides: number[][] = [];
  /** The chosen wishes and up to `spare` more, such that each of `outsides` has one of them. */
  function* hit(chosen: number[], spare: number): Steps<number[] | undefined> {
    const missed = outsides.find((outside) => !outside.some((wish) => chosen.includes(wish)));
    if (!missed) return chosen;
    work += WORK_PER_WISH * outsides.length;
    yield WORK_PER_WISH * outsides.length;
    for (const wish of spare > 0 ? missed : []) {
      const found = work < MOST_WORK ? yield* hit([...chosen, wish], spare - 1) : undefined;
      if (found) return found;
    }
    return undefined;
  }

  for (let size = 1; size < minimal.length && work < MOST_WORK;) {
    const candidate = yield* hit([], size);
    if (!candidate) {
      size++;
      continue;
    }
    if (!(yield* test(candidate))) return candidate;
    const [inside, outside] = [[...candidate], [] as number[]];
    for (const wish of wishes) {
      if (!candidate.includes(wish)) ((yield* test([...inside, wish])) ? inside : outside).push(wish);
    }
    outsides.push(outside);
    // Branching on the short ones first keeps the search small.
    outsides.sort((a, b) => a.length - b.length);
  }
  return minimal;
}
