import { seededRandom } from "../../src/core/solvers/random.js";
import { topologyOf } from "../../src/core/model/topology.js";

/**
 * A valid network: nodes on a jittered grid, and lines that walk along it, most of them as simple paths.
 * `oddities` is the chance of each irregular thing: a fork or loop, a twin line, a one-way line, an excluded
 * connection, a parallel track, a track from a node to itself. `pins` is the chance that an end is pinned.
 */
export function randomNetwork(
  seed,
  { columns = 3, rows = 3, lines = 4, length = 5, multiplicity = Infinity, oddities = 0, pins = 0 } = {},
) {
  const random = seededRandom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const odd = () => random() < oddities;
  const nodes = Array.from({ length: columns * rows }, (_, index) => ({
    id: `n${index}`,
    position: [index % columns, Math.floor(index / columns)].map(
      (step) => 10 + (step + random() * 0.4) / 100,
    ),
    ...(random() < 0.6 && { station: { label: `Stop ${index}` } }),
  }));

  const tracks = [];
  const lay = (a, b, ...bends) => {
    const [from, to] = random() < 0.5 ? [a, b] : [b, a];
    tracks.push({ from: from.id, to: to.id, course: [from.position, ...bends, to.position], lines: [] });
  };
  const near = ({ position }) => position.map((value) => value + (random() - 0.5) / 200);
  nodes.forEach((node, index) => {
    const right = (index + 1) % columns === 0 ? undefined : nodes[index + 1];
    // Leaving out some of the grid makes lines share tracks.
    const above = index % columns === columns >> 1 || random() < 0.4 ? nodes[index + columns] : undefined;
    for (const other of [right, above].filter(Boolean)) {
      lay(node, other);
      if (odd() && odd()) lay(node, other, near(node));
    }
    if (odd() && odd()) lay(node, node, near(node), near(node));
  });
  const tracksAt = new Map(nodes.map(({ id }) => [id, []]));
  for (const track of tracks) for (const id of new Set([track.from, track.to])) tracksAt.get(id).push(track);

  const ids = Array.from({ length: lines }, (_, index) => `L${index}`);
  ids.forEach((id, index) => {
    const isOpen = (track) =>
      track.lines.length < multiplicity && !track.lines.some((line) => line.id === id);
    if (index > 0 && odd()) {
      for (const track of tracks.filter(isOpen)) {
        const twin = track.lines.find((line) => line.id === ids[index - 1]);
        if (twin) track.lines.push({ ...twin, id });
      }
      return;
    }
    const [wanders, oneWay] = [odd(), odd()];
    const visited = [pick(nodes).id];
    for (let step = 0; step < length; step++) {
      const at = wanders && random() < 0.3 ? pick(visited) : visited.at(-1);
      const far = (track) => (track.from === at ? track.to : track.from);
      const ways = tracksAt.get(at).filter((way) => isOpen(way) && (wanders || !visited.includes(far(way))));
      const track = pick(ways);
      if (!track) break;
      track.lines.splice(random() * (track.lines.length + 1), 0, {
        id,
        ...(oneWay && { direction: far(track) }),
      });
      visited.push(far(track));
    }
  });

  for (const node of nodes) {
    const [a, b] = [pick(tracksAt.get(node.id)), pick(tracksAt.get(node.id))];
    const line = a?.lines.find(({ id }) => b.lines.some((other) => other.id === id));
    if (!line || a === b || !odd()) continue;
    const [from, to] = [a, b].map((track) => (track.from === node.id ? track.to : track.from));
    node.excludedConnections = [{ line: line.id, from, to }];
  }

  const used = tracks.filter((track) => track.lines.length > 0);
  const usedIds = new Set(used.flatMap((track) => track.lines.map(({ id }) => id)));
  const network = {
    kind: "network" as const,
    nodes,
    tracks: used,
    lines: ids.filter((id) => usedIds.has(id)).map((id) => ({ id })),
  };
  const topology = topologyOf(network);
  used.forEach((track, index) => {
    track.lines.forEach((line, place) => {
      ["fromSide", "toSide"].forEach((key, end) => {
        const ends = topology.exitsOf(2 * index + end, topology.tracks[index].lines[place]).length === 0;
        if (ends && random() < pins) line[key] = pick(["TOP", "BOTTOM"]);
      });
    });
  });
  return network;
}
