/** The edits that change only how a map is drawn: ties between stations, and sections of lines. */
import { mapOfLists } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import type { Line, NetworkNode, Section } from "../../core/model/instance.js";
import { minBy } from "../../core/model/numbers.js";
import type { ResolvedEdits } from "./resolveEdits.js";

const BEING_BUILT = [2, 1];

/** Changes the stations' `interchange`. Of namesakes, the nearest two are meant. */
export function tieStations(nodes: Map<string, NetworkNode>, edits: ResolvedEdits): void {
  const { stations, gap, leaveOut } = edits;
  const all = [...nodes.values()].flatMap(({ station }) => station ?? []);
  for (const { place, between, stationIds, tied = true } of edits.ties) {
    const [firsts, seconds] = stationIds.map((ids) => stations.afterMerges(ids));
    const pairs = firsts.flatMap((a) => seconds.map((b) => [a, b]));
    const nearest = minBy(pairs, ([a, b]) => (a === b ? Number.MAX_VALUE : gap(a, b)));
    const [first, second] = nearest.map((id) => nodes.get(id)?.station);
    const [one, other] = nearest.map((id) => stations.quoted(id));
    if (!first || !second) {
      leaveOut(place, `${first ? other : one} is no station of the map`);
      continue;
    }
    const members = all.filter(
      (station) => station === second || (second.interchange && station.interchange === second.interchange),
    );
    if (first === second) leaveOut(place, `${between.map(quote).join(" and ")} are one station`);
    else if (tied) {
      first.interchange ||= `tie ${nearest.join(" ")}`;
      for (const member of members) member.interchange = first.interchange;
    } else if (!members.includes(first)) leaveOut(place, `${one} and ${other} are not tied`);
    // The second leaves the interchange, and a station alone is none.
    else for (const member of members.length > 2 ? [second] : members) delete member.interchange;
  }
}

/** The lines with their sections. `wayOf` gives the nodes along a line from one of some stations to one of others. */
export function withSections<Kind extends Line>(
  edited: Kind[],
  { lines, stations, warnings, leaveOut, sections }: ResolvedEdits,
  wayOf: (line: Kind, from: string[], to: string[]) => string[] | undefined,
): Kind[] {
  const byId = new Map(edited.map((line) => [line.id, line]));
  const found = mapOfLists<string, Section>();
  // Those of earlier edits must follow what is hidden and merged now.
  for (const line of edited) {
    for (const section of line.sections ?? []) {
      const along = wayOf(line, section.along.slice(0, 1), section.along.slice(-1));
      if (along) found.of(line.id).push({ ...section, along });
    }
  }
  for (const { place, lineIds, stationIds, color, width, dashes, legend } of sections) {
    const [[ids], [from, to]] = [lineIds, stationIds];
    const ways = lines.afterMerges(ids).flatMap((id) => {
      const line = byId.get(id);
      const along = line && wayOf(line, from, to);
      return along ? { line, along } : [];
    });
    const [name, start, end] = [lines.quoted(ids[0]), stations.quoted(from[0]), stations.quoted(to[0])];
    const cause = lines.hidden.has(ids[0]) ? "is hidden" : `does not run from ${start} to ${end}`;
    if (ways.length === 0) leaveOut(place, `line ${name} ${cause}`);
    const usualDashes = color === undefined && width === undefined ? BEING_BUILT : undefined;
    for (const { line, along } of ways) {
      const lane = lines.byId.get(line.id)?.width ?? line.width ?? 1;
      if (width && width > lane)
        warnings.push(`${place}.width: drawn at ${lane}, because line ${name} has no wider lane`);
      const stroke = { color, width: width && Math.min(width, lane), dashes: dashes ?? usualDashes };
      found.of(line.id).push({ along, ...stroke, legend });
    }
  }
  return edited.map((line) => ({ ...line, sections: found.get(line.id) }));
}
