import { createHash } from "node:crypto";
import { describeInstance, refuseOversizedLayout } from "../core/model/limits.js";
import { countPins } from "../core/model/pins.js";
import type { Corridor, Instance, Network } from "../core/model/instance.js";
import { topologyOf } from "../core/model/topology.js";
import { checkMap, type MapDocument } from "../maps/document.js";
import { ownName } from "../schematic/placement/keys.js";
import { canonicalHash, shortened } from "../store/text.js";
import type { NewInstance } from "../store/instances.js";
import { MAX_LENGTH } from "./faults.js";
import { type Limits, refusePast } from "./limits.js";

export interface Stored {
  name: string;
  content: string;
}

export type Sizes = Pick<NewInstance, "stationCount" | "trackCount" | "multiplicity">;

/** A name from a file is mended rather than refused: the content keeps it as it was. */
export function listedName(name = ""): string {
  const short = shortened(name, MAX_LENGTH.name);
  return short.trim() === "" ? "Untitled" : short;
}

export function toStored(instance: Instance, limits: Limits, warnings: string[] = []): NewInstance {
  const { stationCount, nodeCount, trackCount, lineCount, multiplicity } = describeInstance(instance);
  refusePast(limits, "stations", nodeCount, "stations", "stations");
  refusePast(limits, "lines", lineCount, "lines", "lines");
  refuseOversizedLayout(instance);
  return {
    name: listedName(instance.name),
    tags: [],
    source: "",
    kind: instance.kind,
    stationCount,
    trackCount,
    lineCount,
    multiplicity,
    pinCount: countPins(instance),
    contentHash: contentHash(instance),
    content: JSON.stringify(instance),
    warnings,
  };
}

/** The instance, under the name that it was given in the service if that is not its own. */
export function fromStored({ name, content }: Stored): Instance {
  const instance = JSON.parse(content) as Instance;
  return listedName(instance.name) === name ? instance : { ...instance, name };
}

/** A map's document that has been checked before it was stored. */
export const documentOf = (text: string): MapDocument => checkMap(JSON.parse(text.trimStart()));

/**
 * The same for two instances only if every solution of one is a solution of the other, word for word. So
 * ids, pins, wishes and the incoming order count; names, colours, and geometry beyond the order of ports do not.
 * It is stored and shown to users, so what goes into it changes only with a migration.
 */
export function contentHash(instance: Instance): string {
  const problem = instance.kind === "corridor" ? corridorProblem(instance) : networkProblem(instance);
  const wishes = (instance.wishes ?? []).map(({ between, left, right }) =>
    JSON.stringify([between, left, right]),
  );
  // A solution says so if it holds only for positions that Uncross chose.
  const placement = instance.kind === "network" && instance.inventedPositions ? ["invented"] : [];
  return createHash("sha256")
    .update(JSON.stringify([instance.kind, problem, ...new Set(wishes.sort()), ...placement]))
    .digest("hex");
}

function corridorProblem({ stations, lines }: Corridor): unknown {
  const byId = lines.toSorted((a, b) => (a.id < b.id ? -1 : 1));
  return [stations, byId.map(({ id, from, to, fromSide, toSide }) => [id, from, to, fromSide, toSide])];
}

function networkProblem(network: Network): unknown {
  const { nodes } = topologyOf(network);
  const barred = network.nodes.map(({ excludedConnections = [] }) =>
    excludedConnections.map(({ line, from, to }) => JSON.stringify([line, ...[from, to].sort()])).sort(),
  );
  return [
    nodes.map(({ id, isStation, ports }, node) => [id, isStation, ports, barred[node]]),
    network.tracks
      .filter(({ lines }) => lines.length > 0)
      .map(({ from, to, lines, orderAtTo }) => [
        from,
        to,
        lines.map(({ id, direction, fromSide, toSide }) => [id, direction, fromSide, toSide]),
        orderAtTo,
      ]),
  ];
}

/** A hash of all that a schematic depends on. So a new name, colour, pin or wish needs no new one. */
export function shapeOf(instance: Instance): string | undefined {
  if (instance.kind === "corridor") return undefined;
  const nodes = instance.nodes.map((node) => {
    const { station } = node;
    return { ...node, station: station && [station.id, ownName(node), station.interchange] };
  });
  const tracks = instance.tracks.map(({ from, to, course, lines }) => [
    from,
    to,
    course,
    lines.map(({ id }) => id),
  ]);
  return canonicalHash([nodes, tracks, instance.lines.map(({ id, width }) => [id, width])]);
}
