/**
 * `Network.source` is the line graph that a network was read from, with all that the user has put into it. A node
 * finds its feature there by its id, and a track by its two ends. So whatever changes ends must change the source too.
 */
import { groupBy } from "../model/collections.js";
import { type Network, type Track, usedTracks } from "../model/instance.js";
import { type JsonObject, listOr, objectOr, textOf } from "./jsonValues.js";
import { entriesByLine, featureIdOf, isNode, isTrack, lineEntriesOf, lineIdOf } from "./lineGraphReader.js";

export const featuresOf = ({ source }: Network): JsonObject[] => listOr(source?.features).map(objectOr);

/** Several tracks between the same two nodes take their features in order. */
export function featuresOfTracks(network: Network): Map<Track, JsonObject | undefined> {
  const endsOf = ({ from, to }: { from?: unknown; to?: unknown }) =>
    JSON.stringify([textOf(from), textOf(to)]);
  const features = featuresOf(network).filter(isTrack).reverse();
  const byEnds = groupBy(features, ({ properties }) => endsOf(objectOr(properties)));
  const tracks = usedTracks(network);
  return new Map(tracks.map((track) => [track, byEnds.get(endsOf(track))?.pop()]));
}

/** What became of a network's parts when it was edited or laid anew. */
export interface Lineage {
  /** The ids of the nodes that are still the same ones. */
  nodes: Set<string>;
  /** For a new track, the old one that it goes on from, and then those that were merged into it. */
  tracks?: Map<Track, Track[]>;
  /** For a line that was merged, the one that it is now part of. */
  lines?: Map<string, string>;
}

/** The source for `after`: that of `before`, without what has gone, and with each track's present ends and lines. */
export function sourceAfter(before: Network, after: Network, lineage: Lineage): Network["source"] {
  const { source } = before;
  if (!source) return undefined;
  const featureOf = featuresOfTracks(before);
  const sharedProperties = propertiesOfLines(before);
  const successors = new Map<JsonObject, JsonObject>();
  after.tracks.forEach((track, index) => {
    const origins = (lineage.tracks?.get(track) ?? []).flatMap<JsonObject>((old) => featureOf.get(old) ?? []);
    const entries = entriesByLine(origins.flatMap(lineEntriesOf));
    const members = new Map([...entries].map(([id = "", entry]) => [lineage.lines?.get(id), entry]));
    const lines = track.lines.map(({ id }) => {
      const { label: _l, color: _c, width: _w, dashes: _d, ...ofMember } = members.get(id) ?? {};
      return entries.get(id) ?? { ...ofMember, id, ...sharedProperties.get(id) };
    });
    const feature = origins.at(0) ?? newFeature("LineString", { id: `track-${index + 1}` });
    const properties = { ...objectOr(feature.properties) };
    for (const [key, value] of origins.flatMap((origin) => Object.entries(objectOr(origin.properties))))
      properties[key] ??= value;
    properties.lines = lines;
    for (const end of ["from", "to"] as const)
      if (textOf(properties[end]) !== track[end]) properties[end] = track[end];
    successors.set(feature, { ...feature, properties });
  });

  const lostNodes = new Set<unknown>(before.nodes.map(({ id }) => id).filter((id) => !lineage.nodes.has(id)));
  const given = featuresOf(before);
  const features = [...new Set([...given, ...successors.keys()])].flatMap((feature) => {
    if (successors.has(feature) || isTrack(feature)) return successors.get(feature) ?? [];
    const { from, to } = objectOr(feature.properties);
    const nodes = isNode(feature) ? [featureIdOf(feature)] : [textOf(from), textOf(to)];
    return nodes.some((id) => lostNodes.has(id)) ? [] : feature;
  });
  const lostLines = new Set<unknown>(before.lines.map(({ id }) => id));
  for (const { id } of after.lines) lostLines.delete(id);
  return withDeclaredLines({ ...source, features }, (entry) => (lostLines.has(lineIdOf(entry)) ? [] : entry));
}

export const newFeature = (type: string, properties: JsonObject): JsonObject => ({
  type: "Feature",
  geometry: { type },
  properties,
});

/** Changes the list of lines at the head of a file, if it has one. An entry for which `change` gives `[]` goes. */
export function withDeclaredLines(file: JsonObject, change: (entry: unknown) => unknown): JsonObject {
  const lines = lineEntriesOf(file);
  if (lines.length === 0) return file;
  return { ...file, properties: { ...objectOr(file.properties), lines: lines.flatMap(change) } };
}

/** What all entries of a line agree on belongs to the line, and goes with it to other tracks. */
function propertiesOfLines(network: Network): Map<string | undefined, JsonObject> {
  const shared = new Map<string | undefined, JsonObject>();
  for (const feature of featuresOf(network).filter(isTrack)) {
    for (const [id, entry] of entriesByLine(lineEntriesOf(feature))) {
      const agreed = Object.entries(shared.get(id) ?? entry).filter(
        ([key, value]) => JSON.stringify(entry[key]) === JSON.stringify(value),
      );
      shared.set(id, Object.fromEntries(agreed));
    }
  }
  return shared;
}
