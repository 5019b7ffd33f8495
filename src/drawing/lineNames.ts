import type { Instance, Network } from "../model/instance.js";

/** Some programs write a line's memory address as its id, which tells a reader nothing. */
const ADDRESS = /^"?0x[\da-f]{6,}"?$/i;

export interface LineName {
  name: string;
  /** What its badges say; empty if it has no name of its own. */
  short: string;
}

/** A line is called by its label, else by its id, and if that is no name, by its termini. */
export function lineNames(instance: Instance): LineName[] {
  let termini: Map<string, string[]> | undefined;
  return instance.lines.map(({ id, label }) => {
    if (label?.trim()) return { name: label, short: label };
    if (instance.kind === "corridor" || !ADDRESS.test(id)) return { name: id, short: id };
    termini ??= terminiOf(instance);
    const name = termini.get(id)?.join(" – ") ?? "";
    return { name: name || id, short: "" };
  });
}

function terminiOf({ nodes, tracks, lines }: Network): Map<string, string[]> {
  const labels = new Map(nodes.map(({ id, station }) => [id, station?.label]));
  const degrees = new Map(lines.map(({ id }) => [id, new Map<string, number>()]));
  for (const track of tracks) {
    for (const { id } of track.lines) {
      const ofLine = degrees.get(id);
      for (const node of [track.from, track.to]) ofLine?.set(node, (ofLine.get(node) ?? 0) + 1);
    }
  }
  const ends = (ofLine: Map<string, number>) =>
    [...ofLine].flatMap(([node, degree]) => (degree === 1 ? (labels.get(node) ?? []) : []));
  return new Map([...degrees].map(([id, ofLine]) => [id, ends(ofLine)]));
}
