/**
 * States a model as a `StretchGraph`. Under `WEIGHTED` each track is a stretch. Otherwise each port is one,
 * and each track links its two ports. O(k²) for a port with splits or pins, and O(k) for any other.
 */
import type { Objective } from "../../model/costModel.js";
import { isToPort, portsOfTrack, type Topology, type TopologyNode, trackOfPort } from "../../model/ports.js";
import type { Problem } from "../problem.js";
import type { Steps } from "../steps.js";
import type { Passage } from "./passages.js";
import type { Link, Stretch, StretchGraph } from "./stretches.js";

/** All that decides what a layout costs. */
export type Pricing = Objective & Pick<Problem, "preferences" | "costScale">;

export function stretchOfPort({ model }: Objective, port: number): number {
  return model === "WEIGHTED" ? trackOfPort(port) : port;
}

/** `sizes` gives the number of lines that each line stands for. */
export function* buildStretches(
  topology: Topology,
  objective: Pricing,
  passages: Passage[][],
  sizes: number[],
): Steps<StretchGraph> {
  const weighted = objective.model === "WEIGHTED";
  const stretches: Stretch[] = [];
  const links: Link[] = [];
  for (const [track, { lines }] of topology.tracks.entries()) {
    yield lines.length;
    const stretch = { lines, sizes: lines.map((line) => sizes[line]) };
    stretches.push(stretch);
    if (weighted) continue;
    stretches.push({ ...stretch });
    const items = lines.map((_, item) => item);
    const sides = portsOfTrack(track).map((stretch) => ({ stretch, items })) as Link["sides"];
    links.push({ sides, mirrored: false, swap: objective.costScale ?? 1, separation: 0 });
  }

  for (const node of topology.nodes) {
    const prices = pricesAt(topology, node, objective);
    for (const port of node.ports) {
      const here = passages[port];
      if (here.length < 2) continue;
      const stretch = stretches[stretchOfPort(objective, port)];
      if (node.ports.length > 2) yield* addSplits(stretch, port, here, prices.split, !weighted);
      if (objective.model === "PERIPHERY") addPeriphery(stretch, topology, port, here);
      for (const link of linksFrom(port, here, objective, prices)) links.push(link);
      yield here.length;
    }
  }
  for (const { port, order, price } of objective.preferences ?? []) {
    if (price === 0) continue;
    const stretch = stretches[stretchOfPort(objective, port)];
    const items = order.map((line) => stretch.lines.indexOf(line));
    items.forEach((right, place) => {
      for (let before = 0; before < place; before++) charge(stretch, right, items[before], price);
    });
    yield order.length * stretch.lines.length;
  }
  return { stretches, links };
}

type Prices = Record<"swap" | "split" | "separation", number>;

function pricesAt({ maxDegree }: Topology, node: TopologyNode, pricing: Pricing): Prices {
  const { model, weights, costScale = 1 } = pricing;
  if (model !== "WEIGHTED") return { swap: costScale, split: costScale, separation: 0 };
  const factor = costScale * (node.isStation && node.ports.length <= 2 ? maxDegree : node.ports.length);
  const price = (event: "Swap" | "Split" | "Separation") =>
    factor * weights[`${node.isStation ? "station" : "junction"}${event}`];
  return { swap: price("Swap"), split: price("Split"), separation: price("Separation") };
}

/** The links to ports with a higher number, so that each pair of ports has one. */
function linksFrom(port: number, passages: Passage[], objective: Objective, prices: Prices): Iterable<Link> {
  const links = new Map<number, Link>();
  passages.forEach(({ exits, forks }, item) => {
    for (const exit of exits) {
      if (exit.port < port) continue;
      const link: Link = links.get(exit.port) ?? {
        sides: [
          { stretch: stretchOfPort(objective, port), items: [] },
          { stretch: stretchOfPort(objective, exit.port), items: [] },
        ],
        mirrored: isToPort(port) === isToPort(exit.port),
        swap: prices.swap,
        separation: prices.separation,
        rigid: objective.model === "WEIGHTED" ? undefined : [],
      };
      links.set(exit.port, link);
      link.sides[0].items.push(item);
      link.sides[1].items.push(exit.item);
      link.rigid?.push(!forks);
    }
  });
  return links.values();
}

function charge(stretch: Stretch, left: number, right: number, cost: number): void {
  const count = stretch.lines.length;
  (stretch.leftOf ??= new Float64Array(count * count))[left * count + right] += cost;
}

function* addSplits(
  stretch: Stretch,
  port: number,
  passages: Passage[],
  price: number,
  strict: boolean,
): Steps {
  if (price === 0) return;
  for (const [a, first] of passages.entries()) {
    if (first.exits.length === 0) continue;
    passages.forEach((second, b) => {
      let splits = 0;
      for (const one of first.exits) for (const other of second.exits) if (one.turn > other.turn) splits++;
      if (a === b || splits === 0) return;
      const forbidden = strict && !first.forks && !second.forks;
      const cost = forbidden ? Infinity : splits * price * stretch.sizes[a] * stretch.sizes[b];
      // Lines enter the node at a `from` port against the track's direction.
      if (isToPort(port)) charge(stretch, a, b, cost);
      else charge(stretch, b, a, cost);
    });
    yield passages.length * first.exits.length;
  }
}

function addPeriphery(stretch: Stretch, topology: Topology, port: number, passages: Passage[]): void {
  const ends = passages.map(({ exits }) => exits.length === 0);
  if (ends.includes(true) && ends.filter((isEnd) => !isEnd).length > 1) stretch.ends = ends;
  const pins = stretch.lines.map((line) => topology.pinAt(port, line));
  pins.forEach((pin, item) => {
    if (!pin) return;
    ends.forEach((isEnd, other) => {
      if (pin === "TOP" && (!isEnd || pins[other] === "BOTTOM")) charge(stretch, other, item, Infinity);
      if (pin === "BOTTOM" && !isEnd) charge(stretch, item, other, Infinity);
    });
  });
}
