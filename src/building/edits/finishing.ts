/** The edits that change only how a map is drawn: ties between stations, and sections of lines. */
import { mapOfLists } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import type { Line, NetworkNode, Section } from "../../core/model/instance.js";
import { minBy } from "../../core/model/numbers.js";
import { afterMerges, type ResolvedEdits } from "./resolveEdits.js";

const BEING_BUILT = [2, 1];

/** Changes the stations' `interchange`. Of namesakes, the nearest two are meant. */
export function tieStations(nodes: Map<string, NetworkNode>, edits: ResolvedEdits): void {
  const { root, stations, gap, warnings } = edits;
  const all = [...nodes.values()].flatMap(({ station }) => station ?? []);
  for (const [index, { between, tied = true }] of edits.ties.entries()) {
    const place = `${root}.ties[${index}]`;
    const named = between.map((key) => stations.names.find(key, place));
    if (named.some((ids) => ids.length === 0)) continue;
    const [firsts, seconds] = named.map((ids) => afterMerges(ids, stations));
    const pairs = firsts.flatMap((a) => seconds.map((b) => [a, b]));
    const nearest = minBy(pairs, ([a, b]) => (a === b ? Number.MAX_VALUE : gap(a, b)));
    const [first, second] = nearest.map((id) => nodes.get(id)?.station);
    const [one, other] = nearest.map((id) => stations.names.quoted(id));
    const refuse = (cause: string) => warnings.push(`${place}: left out, because ${cause}`);
    if (!first || !second) {
      refuse(`${first ? other : one} is no station of the map`);
      continue;
    }
    const members = all.filter(
      (station) => station === second || (second.interchange && station.interchange === second.interchange),
    );
    if (first === second) refuse(`${between.map(quote).join(" and ")} are one station`);
    else if (tied) {
      first.interchange ||= `tie ${nearest.join(" ")}`;
      for (const member of members) member.interchange = first.interchange;
    } else if (!members.includes(first)) refuse(`${one} and ${other} are not tied`);
    // The second leaves the interchange, and a station alone is none.
    else for (const member of members.length > 2 ? [second] : members) delete member.interchange;
  }
}

/** The lines with their sections. `wayOf` gives the nodes along a line from one of some stations to one of others. */
export function withSections<Kind extends Line>(
  edited: Kind[],
  { root, lines, stations, warnings, sections }: ResolvedEdits,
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
  for (const [index, { line: key, between, color, width, dashes, legend }] of sections.entries()) {
    const place = `${root}.sections[${index}]`;
    const [ids, from, to] = [
      lines.names.find(key, place),
      ...between.map((name) => stations.names.find(name, place)),
    ];
    if (ids.length === 0 || from.length === 0 || to.length === 0) continue;
    const ways = afterMerges(ids, lines).flatMap((id) => {
      const line = byId.get(id);
      const along = line && wayOf(line, from, to);
      return along ? { line, along } : [];
    });
    const [name, start, end] = [
      lines.names.quoted(ids[0]),
      ...[from, to].map(([id]) => stations.names.quoted(id)),
    ];
    const cause = lines.hidden.has(ids[0]) ? "is hidden" : `does not run from ${start} to ${end}`;
    if (ways.length === 0) warnings.push(`${place}: left out, because line ${name} ${cause}`);
    for (const { line, along } of ways) {
      const lane = lines.byId.get(line.id)?.width ?? line.width ?? 1;
      if (width && width > lane)
        warnings.push(`${place}.width: drawn at ${lane}, because line ${name} has no wider lane`);
      const isPlain = color === undefined && width === undefined;
      found.of(line.id).push({
        along,
        color,
        width: width && Math.min(width, lane),
        dashes: dashes ?? (isPlain ? BEING_BUILT : undefined),
        legend,
      });
    }
  }
  return edited.map((line) => ({ ...line, sections: found.get(line.id) }));
}
