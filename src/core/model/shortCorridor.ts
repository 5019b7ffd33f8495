// A corridor without the stations at which nothing happens, so that work and memory follow its lines.
//
// Between two stations at which a line or a wish begins or ends, all tracks carry the same lines. Whatever a layout
// does along such a run, it can do at the run's end for no more: a pair that differs in order, or in being
// neighbours, between the two ends differs at some step on the way, and all of a corridor's stations weigh the same.
// So the short corridor has the same optimum in each model, and its layouts cost the same when they are drawn out.
import type { CountedLayout } from "./countLayout.js";
import type { Corridor } from "./instance.js";
import type { Layout } from "./layout.js";
import type { PortOrders } from "./portOrders.js";
import { fromPort, toPort } from "./ports.js";
import { forEachIndex, mapInSteps, type Steps } from "./steps.js";

/** With more of the stations left than this, the copy costs more than it saves. */
const WORTHWHILE_SHARE = 0.75;

/** Shared by all empty tracks, of which there may be millions. */
const NO_LINES = Object.freeze([]) as unknown as string[];

export class ShortCorridor {
  /** Undefined where there is little to leave out. */
  static *of(corridor: Corridor): Steps<ShortCorridor | undefined> {
    const { stations, lines, wishes } = corridor;
    const positions = new Int32Array(stations.length + 1);
    positions[1] = positions[stations.length] = 1;
    for (const { from, to } of lines) positions[from] = positions[to] = 1;
    for (const { between } of wishes ?? []) positions[between[0]] = positions[between[1]] = 1;
    const kept: number[] = [];
    positions.forEach((isKept, position) => {
      if (isKept) positions[position] = kept.push(position - 1);
    });
    if (kept.length > WORTHWHILE_SHARE * stations.length) return undefined;
    return new ShortCorridor(stations, kept, {
      kind: "corridor",
      stations: kept.map((station) => stations[station]),
      lines: yield* mapInSteps(lines, (line) => ({
        ...line,
        from: positions[line.from],
        to: positions[line.to],
        skips: line.skips?.map((position) => positions[position]).filter((position) => position > 0),
      })),
      wishes: wishes?.map((wish) => ({
        ...wish,
        between: [positions[wish.between[0]], positions[wish.between[1]]],
      })),
    });
  }

  private constructor(
    private readonly stations: string[],
    /** The index in the whole corridor of each station that is left. */
    private readonly kept: number[],
    readonly corridor: Corridor,
  ) {}

  /** Valid orders of the whole corridor as valid orders of the short one, which cost no more. */
  shorten(orders: PortOrders, oneOrderPerTrack: boolean): PortOrders {
    return this.kept.slice(1).flatMap((end, track) => {
      const atFrom = orders[fromPort(this.kept[track])];
      return [atFrom, oneOrderPerTrack ? atFrom : orders[toPort(end - 1)]];
    });
  }

  /** The layout of the whole corridor. Lines cross on the last track of their run. */
  *drawOut(short: Layout): Steps<Layout> {
    const { stations, kept } = this;
    const layout: Layout = new Array<Layout[number]>(stations.length - 1);
    const copy = (order: string[]) => (order.length > 0 ? order.slice() : NO_LINES);
    let run = 0;
    yield* forEachIndex(layout.length, (track) => {
      const { atFrom, atTo } = short[run];
      const isLast = track + 1 === kept[run + 1];
      const [from, to] = [stations[track], stations[track + 1]];
      layout[track] = isLast
        ? { from, to, atFrom, atTo }
        : { from, to, atFrom: copy(atFrom), atTo: copy(atFrom) };
      if (isLast) run++;
      return atFrom.length;
    });
    return layout;
  }

  /** The crossings of a short layout, at their places in the one that `drawOut` makes of it. */
  placeCrossings(crossings: CountedLayout["crossingList"]): CountedLayout["crossingList"] {
    const { stations, kept } = this;
    return crossings.map((crossing) => {
      const track = kept[crossing.track + 1] - 1;
      if (crossing.kind === "TRACK") return { ...crossing, track, from: stations[track] };
      return { ...crossing, track, exits: [track + 1, track + 1] };
    });
  }
}
