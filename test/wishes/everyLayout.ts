import { DEFAULT_WEIGHTS } from "../../src/core/model/costModel.js";
import { inspectOrders } from "../../src/core/model/countLayout.js";
import { layoutOf } from "../../src/core/model/portOrders.js";
import { topologyOf } from "../../src/core/model/topology.js";

function permutations(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
}

const sizeOf = (lists) => lists.reduce((size, { length }) => size * length, 1);
const product = (lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])), [[]]);

/** Every layout that the counter accepts without wishes, with its count; undefined if there are too many. */
export function everyLayout(instance, model, limit = 600) {
  const topology = topologyOf({ ...instance, wishes: undefined });
  const incoming = topology.tracks.flatMap(({ lines }) => [lines, lines]);
  const inspect = (choices) => {
    const orders = incoming.slice();
    for (const [port, order] of choices) orders[port] = order;
    return { orders, ...inspectOrders(topology, orders, { model, weights: DEFAULT_WEIGHTS }) };
  };
  const nodeOfFault = ({ place }) => {
    const [, track, end] = /(\d+)\]\.at(\w+)/.exec(place);
    return topology.nodeOf(2 * Number(track) + Number(end === "To"));
  };
  let groups;
  if (model === "WEIGHTED") {
    groups = topology.tracks.map(({ lines }, track) =>
      permutations(lines).map((order) => [0, 1].map((end) => [2 * track + end, order])),
    );
  } else {
    const byNode = topology.nodes.map(({ ports }) =>
      ports.map((port) => permutations(incoming[port]).map((order) => [port, order])),
    );
    if (byNode.some((choices) => sizeOf(choices) > limit)) return undefined;
    groups = byNode.map((choices, node) =>
      product(choices).filter((choice) =>
        inspect(choice).faults.every((fault) => nodeOfFault(fault) !== node),
      ),
    );
  }
  if (sizeOf(groups) > limit) return undefined;
  return product(groups).map((choices) => {
    const { orders, count } = inspect(choices.flat());
    return { ...count, tracks: layoutOf(topology, orders) };
  });
}

/** For a wish between the two ends of a track, straight from its words. */
export function grants(tracks, { between, left, right }) {
  const [first, second] = between.map(String);
  return tracks.every(({ from, to, atFrom, atTo }) => {
    const way = from === first && to === second ? 1 : from === second && to === first ? -1 : 0;
    if (way === 0 || !atFrom.includes(left) || !atFrom.includes(right)) return true;
    return [atFrom, atTo].every((order) => way * (order.indexOf(right) - order.indexOf(left)) > 0);
  });
}

export const least = (layouts, measure) => Math.min(...layouts.map(measure));
