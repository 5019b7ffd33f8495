// Between a corridor's layout and the paper's form of it, a side for each line end, with lines known by their ids.
import { refuseOversizedLayout } from "../../model/describeInstance.js";
import { type Fault, invalidInput, quote, throwIfAny } from "../../model/errors.js";
import type { Corridor, Instance } from "../../model/instance.js";
import type { Layout, LineSides } from "../../model/layout.js";
import { MAX_FAULTS } from "../../model/layoutRules.js";
import { layoutOf, type PortOrders, portOrdersOf } from "../../model/portOrders.js";
import { mapInSteps, runToEnd, type Steps } from "../../model/steps.js";
import { topologyOf } from "../../model/topology.js";
import { layOutSides, sidesFromLayout } from "./layoutFromSides.js";
import { pinnedSide } from "./sides.js";

/** By their numbers in `Sides`. */
const SIDE_NAMES = ["TOP", "BOTTOM"] as const;

/**
 * The layout with the fewest crossings that has these sides. It takes no account of wishes. Throws `INVALID_LAYOUT`
 * unless each line is listed once, with two sides that keep its pins.
 *
 * @example
 * import { corridorFromJson, countLayout, layoutFromSides } from "uncross";
 *
 * const corridor = corridorFromJson({ stations: 4, lines: [{ id: "A", from: 1, to: 4 }, { id: "B", from: 2, to: 3 }] });
 * const layout = layoutFromSides(corridor, [{ line: "A", from: "TOP", to: "TOP" }, { line: "B", from: "TOP", to: "BOTTOM" }]);
 * console.log(countLayout(corridor, layout).crossings); // 1
 */
export function layoutFromSides(instance: Instance, given: readonly LineSides[]): Layout {
  if (instance.kind !== "corridor") throw invalidInput("only a corridor is laid out by sides", "sides");
  refuseOversizedLayout(instance);
  const { lines, stations } = instance;
  const faults: Fault[] = [];
  const report = (place: string, message: string) => faults.push({ place, message });
  const unlisted = new Map<unknown, number>(lines.map(({ id }, line) => [id, line]));
  const sides = new Uint8Array(2 * lines.length);
  const entries = (Array.isArray(given) ? given : []) as (Partial<LineSides> | null)[];
  for (const [at, entry] of entries.entries()) {
    const line = unlisted.get(entry?.line);
    unlisted.delete(entry?.line);
    if (line === undefined) {
      report(`sides[${at}].line`, `line ${quote(entry?.line)} does not exist, or is listed twice`);
      continue;
    }
    for (const [offset, key] of (["from", "to"] as const).entries()) {
      const end = 2 * line + offset;
      const [side, pin] = [SIDE_NAMES.findIndex((name) => name === entry?.[key]), pinnedSide(lines, end)];
      if (side < 0) report(`sides[${at}].${key}`, `expected TOP or BOTTOM, found ${quote(entry?.[key])}`);
      else if (pin >= 0 && pin !== side)
        report(`sides[${at}].${key}`, `this end is pinned ${SIDE_NAMES[pin]}`);
      sides[end] = side;
    }
  }
  for (const id of unlisted.keys()) report("sides", `line ${quote(id)} is missing`);
  throwIfAny(faults.slice(0, MAX_FAULTS), "INVALID_LAYOUT");
  return layoutOf(topologyOf(instance), runToEnd(layOutSides(lines, sides, stations.length - 1)));
}

/**
 * The sides of a valid layout, as a solution has them. Under `PERIPHERY`, `layoutFromSides` makes of them a layout
 * that costs no more.
 *
 * @example
 * import { generateCorridor, sidesOfLayout, unsolvedLayout } from "uncross";
 *
 * const corridor = generateCorridor({ family: "random", lines: 4 });
 * console.log(sidesOfLayout(corridor, unsolvedLayout(corridor)));
 */
export function sidesOfLayout(corridor: Corridor, layout: Layout): LineSides[] {
  return runToEnd(nameSides(corridor, portOrdersOf(topologyOf(corridor), layout)));
}

export function nameSides({ lines }: Corridor, orders: PortOrders): Steps<LineSides[]> {
  const sides = sidesFromLayout(lines, orders);
  const nameAt = (end: number) => SIDE_NAMES.at(sides[end]) ?? null;
  return mapInSteps(lines, ({ id }, line) => ({
    line: id,
    from: nameAt(2 * line),
    to: nameAt(2 * line + 1),
  }));
}
