/** What a map file calls each node, in a way that outlasts a rename and the next season's feed. */
import { groupBy } from "../../core/model/collections.js";
import type { Network, NetworkNode } from "../../core/model/instance.js";
import type { Topology } from "../../core/model/ports.js";

/** The name in the data, whatever an edit has made of it. */
export const ownName = ({ station }: NetworkNode): string => station?.ownLabel ?? station?.label ?? "";

/** By node, and all different. A junction goes by the nearest station along each of its tracks. */
export function keysOf({ nodes }: Network, topology: Topology): string[] {
  const stations = nodes.filter(({ station }) => station);
  const [byName, ids] = [groupBy(stations, ownName), new Set(stations.map(({ id }) => id))];
  const keys = nodes.map((node) => {
    const name = ownName(node);
    return name && byName.get(name)?.length === 1 && !ids.has(name) ? name : node.id;
  });

  const taken = new Set(keys.filter((_, node) => nodes[node].station));
  const counts = new Map<string, number>();
  const junctions = nodes.flatMap(({ station }, node) => (station ? [] : node));
  // Those between the same stations are numbered from the west, as their order in the file may change.
  for (const node of junctions.sort((a, b) => nodes[a].position[0] - nodes[b].position[0])) {
    const around = topology.nodes[node].ports.flatMap((port) => topology.stationsBeyond(port).slice(0, 1));
    const plain =
      around
        .map((station) => keys[station])
        .sort()
        .join(" | ") || nodes[node].id;
    let count = counts.get(plain) ?? 1;
    for (keys[node] = plain; taken.has(keys[node]);) keys[node] = `${plain} #${++count}`;
    counts.set(plain, count);
    taken.add(keys[node]);
  }
  return keys;
}
