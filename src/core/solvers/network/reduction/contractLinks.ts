/**
 * Lets a stretch copy its order from a neighbour wherever that can never cost more: when the link between them
 * charges, for each pair of lines, at least as much as everything else that depends on that stretch. This one
 * rule contracts chains to their cheapest node, and absorbs dead ends and the branches of a junction.
 *
 * Preferences put a cost on every stretch of a chain, which would stop that rule. But if the link outweighs the
 * other links of both its stretches, and their own costs are in proportion, then one of the two orders is at least
 * as cheap as the other on both stretches, and can serve for both.
 *
 * O(k²) for each link that it looks at.
 */
import type { Steps } from "../../steps.js";
import { sharedNumbers, swapCost, type Link, type LinkSide, type StretchGraph } from "../stretches.js";

/** `stretch` has the order of `source`, less the lines that it lacks. */
export interface Copy {
  stretch: number;
  source: number;
  mirrored: boolean;
}

/** Changes the graph: a stretch that copies loses its costs and links, and the contracted link becomes a loop. */
export function* contractLinks(graph: StretchGraph): Steps<Copy[]> {
  const incident: Set<Link>[] = [];
  const pending = new Set<number>();
  for (const stretch of graph.stretches.keys()) {
    incident.push(new Set());
    pending.add(stretch);
    yield 1;
  }
  for (const link of graph.links) {
    if (!isLoop(link)) for (const { stretch } of link.sides) incident[stretch].add(link);
    yield 1;
  }
  const copies: Copy[] = [];
  for (const stretch of pending) {
    pending.delete(stretch);
    const links = [...incident[stretch]];
    let link: Link | undefined;
    for (const candidate of links) {
      if (mayCopy(graph, stretch, candidate, incident)) link = candidate;
      yield candidate.sides[0].items.length ** 2;
      if (link) break;
    }
    if (!link) continue;
    const source = sidesFrom(link, stretch)[1].stretch;
    copies.push({ stretch, source, mirrored: link.mirrored });
    moveCosts(graph, stretch, link, links);
    incident[stretch].clear();
    for (const moved of links) {
      if (isLoop(moved)) incident[source].delete(moved);
      else incident[source].add(moved);
      for (const side of moved.sides) pending.add(side.stretch);
    }
  }
  return copies;
}

/** A link from a stretch to itself costs the same under every order. */
export const isLoop = ({ sides }: Link): boolean => sides[0].stretch === sides[1].stretch;

function sidesFrom({ sides }: Link, stretch: number): [own: LinkSide, other: LinkSide] {
  return sides[0].stretch === stretch ? sides : [sides[1], sides[0]];
}

function mayCopy(graph: StretchGraph, stretch: number, link: Link, incident: Set<Link>[]): boolean {
  const outweighs = (at: number, leftOf?: Float64Array) =>
    outweighsTheRest(graph, at, link, incident[at], leftOf);
  const { leftOf } = graph.stretches[stretch];
  if (outweighs(stretch, leftOf)) return true;
  return inProportion(graph, link) && link.sides.every((side) => outweighs(side.stretch));
}

/** Whether what each pair gains by its better order on one side is the same multiple of its gain on the other. */
function inProportion({ stretches }: StretchGraph, { sides, mirrored }: Link): boolean {
  const [near, far] = sides.map(({ stretch, items }) => {
    const { leftOf, lines } = stretches[stretch];
    const { length } = lines;
    if (!leftOf || items.length < length) return undefined;
    return (i: number, j: number) =>
      leftOf[items[i] * length + items[j]] - leftOf[items[j] * length + items[i]];
  });
  if (!near || !far) return false;
  let unitHere = 0;
  let unitThere = 0;
  for (let i = 1; i < sides[0].items.length; i++) {
    for (let j = 0; j < i; j++) {
      const here = near(i, j);
      const there = mirrored ? far(j, i) : far(i, j);
      if (unitHere === 0 && unitThere === 0) [unitHere, unitThere] = [here, there];
      const product = here * unitThere;
      if (here * there < 0 || !Number.isSafeInteger(product) || product !== there * unitHere) return false;
    }
  }
  return true;
}

function outweighsTheRest(
  graph: StretchGraph,
  stretch: number,
  link: Link,
  incident: Set<Link>,
  leftOf?: Float64Array,
): boolean {
  const { lines, ends } = graph.stretches[stretch];
  const [own, other] = sidesFrom(link, stretch);
  const count = lines.length;
  if (ends || own.items.length < count) return false;
  const links = [...incident];
  // Further lines on the source would come between neighbours there, but not here.
  const sourceHasMore = graph.stretches[other.stretch].lines.length > count;
  if (sourceHasMore && links.some(({ separation }) => separation > 0)) return false;

  const rivals = links.filter((rival) => rival !== link);
  const total = (price: "swap" | "separation") => rivals.reduce((sum, rival) => sum + rival[price], 0);
  if (total("separation") <= link.separation) {
    if (link.rigid?.every(Boolean)) return true;
    if (!leftOf && total("swap") <= link.swap && rivals.every(({ rigid }) => !rigid)) return true;
  }

  const numbers = rivals.map((rival) => sharedNumbers(graph, sidesFrom(rival, stretch)[0]));
  for (let i = 1; i < count; i++) {
    for (let j = 0; j < i; j++) {
      const a = own.items[i];
      const b = own.items[j];
      let swapsAtStake = leftOf ? Math.abs(leftOf[a * count + b] - leftOf[b * count + a]) : 0;
      let separationsAtStake = 0;
      for (let rival = 0; rival < rivals.length; rival++) {
        if (numbers[rival][a] < 0 || numbers[rival][b] < 0) continue;
        swapsAtStake += swapCost(graph, rivals[rival], numbers[rival][a], numbers[rival][b]);
        separationsAtStake += rivals[rival].separation;
      }
      const price = swapCost(graph, link, i, j);
      if (separationsAtStake > link.separation || swapsAtStake > price) return false;
    }
  }
  return true;
}

function moveCosts(graph: StretchGraph, stretch: number, link: Link, links: Link[]): void {
  const [own, other] = sidesFrom(link, stretch);
  const itemOnSource = own.items.slice();
  own.items.forEach((item, shared) => (itemOnSource[item] = other.items[shared]));

  const { leftOf } = graph.stretches[stretch];
  if (leftOf) {
    const source = graph.stretches[other.stretch];
    const count = source.lines.length;
    const target = (source.leftOf ??= new Float64Array(count * count));
    itemOnSource.forEach((left, a) => {
      itemOnSource.forEach((right, b) => {
        target[link.mirrored ? right * count + left : left * count + right] +=
          leftOf[a * own.items.length + b];
      });
    });
    graph.stretches[stretch].leftOf = undefined;
  }
  const { mirrored } = link;
  for (const moved of links) {
    const side = moved.sides[0].stretch === stretch ? 0 : 1;
    const items = moved.sides[side].items.map((item) => itemOnSource[item]);
    moved.sides[side] = { stretch: other.stretch, items };
    moved.mirrored = moved.mirrored !== mirrored;
  }
}
