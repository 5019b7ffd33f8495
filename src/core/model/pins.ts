// Pinned ends: where they are, how they are changed, and which models honour them.
import type { Model, ObjectiveOptions } from "./costModel.js";
import { countOf, type Fault, invalidInput, quote, throwIfAny } from "./errors.js";
import { type Instance, type Pins, type Side, usedTracks } from "./instance.js";
import { Names } from "./names.js";
import { isToPort, portsOfTrack } from "./ports.js";
import { topologyOf } from "./topology.js";
import { validateInstance } from "./validateInstance.js";

/** One end of a line: the port of the layout's track at which it ends, and the side it is pinned to. */
export interface PinChange {
  line: string;
  track: number;
  port: "FROM" | "TO";
  side: Side | null;
}

export interface LineEnd extends PinChange {
  node: string;
}

/**
 * Every end of a line, with the side that it is pinned to, in the form that `withPins` takes.
 *
 * @example
 * import { corridorFromJson, lineEnds } from "uncross";
 *
 * const corridor = corridorFromJson({ stations: 3, lines: [{ id: "A", from: 1, to: 3, toSide: "TOP" }] });
 * for (const { line, node, side } of lineEnds(corridor)) console.log(line, node, side);
 */
export function lineEnds(instance: Instance): LineEnd[] {
  const topology = topologyOf(instance);
  return topology.tracks.flatMap((_, track) =>
    portsOfTrack(track).flatMap((port) =>
      topology.endsAt(port).map((line): LineEnd => ({
        line: topology.lineIds[line],
        track,
        port: isToPort(port) ? "TO" : "FROM",
        side: topology.pinAt(port, line) ?? null,
        node: topology.nodeAt(port).id,
      })),
    ),
  );
}

/**
 * A copy of the instance with the given ends pinned, or freed where `side` is null.
 *
 * @example
 * import { corridorFromJson, withPins } from "uncross";
 *
 * const corridor = corridorFromJson({ stations: 3, lines: [{ id: "A", from: 1, to: 3 }] });
 * const pinned = withPins(corridor, [{ line: "A", track: 0, port: "FROM", side: "BOTTOM" }]);
 * console.log(pinned.lines[0].fromSide); // BOTTOM
 */
export function withPins<Kind extends Instance>(instance: Kind, changes: PinChange[]): Kind {
  const copy: Instance = structuredClone(instance);
  const findPins = pinFinder(copy);
  const faults: Fault[] = [];
  changes.forEach((change, index) => {
    const pins = findPins(change);
    if (!pins) {
      const message = `line ${quote(change.line)} does not end at port ${change.port} of track ${change.track}`;
      faults.push({ place: `pins[${index}]`, message });
    } else if (change.side) pins[change.port === "FROM" ? "fromSide" : "toSide"] = change.side;
    else if (change.port === "FROM") delete pins.fromSide;
    else delete pins.toSide;
  });
  throwIfAny(faults);
  validateInstance(copy);
  return copy as Kind;
}

function pinFinder(instance: Instance): (change: PinChange) => Pins | undefined {
  if (instance.kind === "network") {
    const tracks = new Map(usedTracks(instance).entries());
    return ({ line, track }) => tracks.get(track)?.lines.find(({ id }) => id === line);
  }
  const lines = new Map(instance.lines.map((line) => [line.id, line]));
  return ({ line, track, port }) => {
    const found = lines.get(line);
    return found && track === (port === "FROM" ? found.from - 1 : found.to - 2) ? found : undefined;
  };
}

// Only PERIPHERY honours pins. So that none is ignored in silence, a default that would is refused, and a model that
// was asked for comes with a warning.
export function countPins(instance: Instance): number {
  const lines =
    instance.kind === "corridor" ? instance.lines : instance.tracks.flatMap((track) => track.lines);
  return lines.reduce((count, { fromSide, toSide }) => count + (fromSide ? 1 : 0) + (toSide ? 1 : 0), 0);
}

/** Throws `INVALID_INPUT` for a network with a pinned end, unless a model is asked for. */
export function refuseIgnoredPins(instance: Instance, { model }: ObjectiveOptions): void {
  if (model !== undefined || instance.kind === "corridor") return;
  for (const { from, to, lines } of instance.tracks) {
    const pinned = lines.find(({ fromSide, toSide }) => fromSide ?? toSide);
    if (!pinned) continue;
    const names = new Names(instance);
    throw invalidInput(
      `line ${quote(names.line(pinned.id))} is pinned at ${quote(names.node(pinned.fromSide ? from : to))}, and a ` +
        "network's default model cannot honour a pin. Ask for the model periphery (--model periphery) to honour " +
        "pins, or for weighted or free to leave them aside",
    );
  }
}

/** A warning, if there are pins and the model leaves them aside. */
export function ignoredPinsWarnings(pinCount: number, model: Model): string[] {
  if (pinCount === 0 || model === "PERIPHERY") return [];
  return [
    `the model ${model.toLowerCase()} leaves ${countOf(pinCount, "pinned end")} aside; only periphery honours pins`,
  ];
}
