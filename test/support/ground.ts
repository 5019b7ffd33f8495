// Measures on a built network, in metres east and north of the test feeds' origin.
import { topologyOf } from "../../src/core/model/topology.js";
import { metresOf } from "./feed.js";

export function offsetFrom(point, course) {
  return Math.min(
    ...course.slice(1).map(([bx, by], index) => {
      const [ax, ay] = course[index];
      const along =
        ((point[0] - ax) * (bx - ax) + (point[1] - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
      const share = Math.max(0, Math.min(1, along));
      return Math.hypot(ax + share * (bx - ax) - point[0], ay + share * (by - ay) - point[1]);
    }),
  );
}

export const tracksNear = ({ tracks }, point, metres) =>
  tracks.filter(({ course }) => offsetFrom(point, course.map(metresOf)) <= metres);

/** The lines of each track that passes a point, as `["A B", "C"]`. */
export const bundlesAt = (network, point, metres = 60) =>
  tracksNear(network, point, metres)
    .map(({ lines }) =>
      lines
        .map(({ id }) => id)
        .sort()
        .join(" "),
    )
    .sort();

export const junctionsOf = ({ nodes }) => nodes.filter(({ station }) => !station);

/** Each way in which a line may run through a node, as the line, the node and the two tracks. */
export function turnsOf(network) {
  const topology = topologyOf(network);
  return topology.tracks.flatMap(({ lines }, track) =>
    [2 * track, 2 * track + 1].flatMap((port) =>
      lines.flatMap((line) =>
        topology.exitsOf(port, line).map((exit) => ({
          line: topology.lineIds[line],
          node: network.nodes[topology.nodeOf(port)],
          tracks: [network.tracks[track], network.tracks[exit >> 1]],
        })),
      ),
    ),
  );
}
