// The largest inputs that the limits admit, each extreme in another way.
import type { Corridor, CorridorLine, Instance, Network, Track } from "../../src/core/model/instance.js";
import { LIMITS } from "../../src/core/model/limits.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import type { SolveOptions } from "../../src/core/solvers/solveOptions.js";

const band = (lines: number, multiplicity: number) =>
  generateCorridor({ family: "band", lines, multiplicity });

function corridor(
  stations: number,
  count: number,
  lineAt: (index: number) => Omit<CorridorLine, "id">,
): Corridor {
  return {
    kind: "corridor",
    stations: Array.from({ length: stations }, (_, index) => String(index + 1)),
    lines: Array.from({ length: count }, (_, index) => ({ id: `L${index}`, ...lineAt(index) })),
  };
}

/** A few lines that each run nearly all the way. */
const staggered = (stations: number, count: number) =>
  corridor(stations, count, (line) => ({ from: 1 + line, to: stations - count + 1 + line }));

function pinned(instance: Corridor): Corridor {
  const random = seededRandom(1);
  for (const line of instance.lines) if (random() < 0.2) line.fromSide = random() < 0.5 ? "TOP" : "BOTTOM";
  return instance;
}

/** Four lines that need a crossing. */
const KNOT = [[1, 6], [1, 4], [2, 5], [3, 6]]; // prettier-ignore

/** Lines that wander east and north over a square grid, in shuffled orders. */
function grid(side: number, lineCount: number, length: number): Network {
  const random = seededRandom(1);
  const nodes = Array.from({ length: side * side }, (_, node) => ({
    id: `n${node}`,
    position: [1000 + 100 * (node % side), 1000 + 100 * Math.floor(node / side)] as [number, number],
    station: {},
  }));
  const tracks = new Map<number, Track>();
  const lines = Array.from({ length: lineCount }, (_, line) => ({ id: `L${line}` }));
  for (const line of lines) {
    let [x, y] = [0, 0].map(() => Math.floor(random() * Math.max(1, side - length / 2)));
    for (let step = 0; step < length; step++) {
      const goesEast = random() < 0.5;
      const from = y * side + x;
      if ((goesEast ? ++x : ++y) === side) break;
      const [a, b] = [nodes[from], nodes[y * side + x]];
      const key = 2 * from + Number(goesEast);
      const track = tracks.get(key) ?? { from: a.id, to: b.id, course: [a.position, b.position], lines: [] };
      tracks.set(key, track);
      track.lines.splice(Math.floor(random() * (track.lines.length + 1)), 0, line);
    }
  }
  return { kind: "network", nodes, tracks: [...tracks.values()], lines };
}

/** A row of tracks that all carry all lines, each time in another order. */
function trunk(trackCount: number, lineCount: number): Network {
  const random = seededRandom(1);
  const nodes = Array.from({ length: trackCount + 1 }, (_, node) => ({
    id: `n${node}`,
    position: [1000 + 100 * node, 1000] as [number, number],
  }));
  const lines = Array.from({ length: lineCount }, (_, line) => ({ id: `L${line}` }));
  const tracks = nodes.slice(1).map((to, at) => {
    const cut = Math.floor(random() * lineCount);
    const order = [...lines.slice(cut), ...lines.slice(0, cut)];
    return { from: nodes[at].id, to: to.id, course: [nodes[at].position, to.position], lines: order };
  });
  return { kind: "network", nodes, tracks, lines };
}

/** Lines that each join two random spokes of one junction. */
function hub(lineCount: number): Network {
  const random = seededRandom(1);
  const centre = { id: "hub", position: [1000, 1000] as [number, number] };
  const spokes = Array.from({ length: LIMITS.portsAtNode }, (_, at) => ({
    id: `n${at}`,
    position: [1000 + 100 * Math.cos(at), 1000 + 100 * Math.sin(at)] as [number, number],
  }));
  const tracks = spokes.map((to): Track => ({
    from: "hub",
    to: to.id,
    course: [centre.position, to.position],
    lines: [],
  }));
  const lines = Array.from({ length: lineCount }, (_, line) => ({ id: `L${line}` }));
  for (const line of lines) {
    const first = Math.floor(random() * spokes.length);
    tracks[first].lines.push(line);
    tracks[(first + 1 + Math.floor(random() * (spokes.length - 1))) % spokes.length].lines.push(line);
  }
  return { kind: "network", nodes: [centre, ...spokes], tracks, lines };
}

/** `scale` is at most 1, and the size of an input is about proportional to it. */
export const INPUTS: Record<string, (scale: number) => Instance> = {
  "long-band": (scale) => band(Math.round(scale * LIMITS.lines), 19),
  "pinned-band": (scale) => pinned(band(Math.round(scale * LIMITS.lines), 19)),
  "middle-band": (scale) => band(Math.round(scale * 100_000), 50),
  "wide-band": (scale) =>
    band(Math.round(scale * 9000), Math.min(LIMITS.multiplicity, Math.round(scale * 9000))),
  random: (scale) => generateCorridor({ family: "random", lines: Math.round(Math.sqrt(scale) * 3600) }),
  "many-parts": (scale) =>
    corridor(6 * Math.round(scale * 250_000), 4 * Math.round(scale * 250_000), (line) => {
      const [from, to] = KNOT[line % 4].map((station) => station + 6 * (line >> 2));
      return { from, to };
    }),
  "two-lines": (scale) => staggered(Math.round(scale * LIMITS.nodes), 2),
  "ten-lines": (scale) => staggered(Math.round(scale * LIMITS.nodes), 10),
  "wide-grid": (scale) => grid(Math.round(700 * Math.sqrt(scale)), Math.round(scale * 10_000), 200),
  "dense-grid": (scale) => grid(Math.round(40 * Math.sqrt(scale)), Math.round(scale * 15_000), 30),
  "city-grid": (scale) => grid(Math.round(150 * Math.sqrt(scale)), Math.round(scale * 1500), 100),
  "long-trunk": (scale) => trunk(Math.round(scale * (LIMITS.nodes - 1)), 2),
  "wide-trunk": (scale) => trunk(Math.round(scale * 10_000), LIMITS.multiplicity),
  hub: (scale) => hub(Math.round(scale * 230_000)),
};

/** How an input is solved, beside the limits. */
export interface Variant extends Pick<SolveOptions, "model" | "algorithm"> {
  /** Against itself, as it came in. */
  keep?: boolean;
  /** On a corridor's first two lines. */
  wish?: boolean;
}

export function problemOf(name: string, scale: number, { keep, wish, ...options }: Variant) {
  const instance = INPUTS[name](scale);
  if (wish && instance.kind === "corridor") {
    const [left, right] = instance.lines;
    instance.wishes = [{ between: [right.from, right.from + 1], left: left.id, right: right.id }];
  }
  return { instance, options: { ...options, keep: keep ? { instance } : undefined } satisfies SolveOptions };
}
