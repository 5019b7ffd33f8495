import { groupBy } from "../model/groupBy.js";
import type { Instance, Network, Position } from "../model/instance.js";
import { shortened } from "./text.js";

/** Some programs write a line's memory address as its id, which tells a reader nothing. */
const ADDRESS = /^"?0x[\da-f]{6,}"?$/i;

const MAX_BADGE_TEXT = 16;
/** A name up to this long is a number or a colour, and does not say where the line goes. */
const LONGEST_CODE = 12;
const MOST_TERMINI = 4;

interface Terminus {
  name: string;
  position: Position;
}

export interface LineName {
  name: string;
  /** Its termini, where they tell more than its name; else empty. */
  route: string;
  /** What its badges say; empty if it has no name of its own. */
  badge: string;
}

/** A line is called by its label, else by its id, and if that is no name, by its termini. */
export function lineNames(instance: Instance): LineName[] {
  const termini = instance.kind === "network" ? terminiOf(instance) : undefined;
  const own = instance.lines.map(({ id, label }) =>
    label?.trim() ? label : termini && ADDRESS.test(id) ? "" : id,
  );
  const badges = badgeTexts(own);
  const routes = instance.lines.map(({ id }) => routeBetween(termini?.get(id) ?? []));
  const told = routes.map((route, line) => (own[line] && own[line].length <= LONGEST_CODE ? route : ""));
  // A legend in which many lines lack their termini looks broken.
  const areMostTold = told.filter(Boolean).length >= 0.75 * told.length;
  return instance.lines.map(({ id }, line) => ({
    name: own[line] || routes[line] || id,
    route: areMostTold ? told[line] : "",
    badge: badges[line],
  }));
}

/** Such as "Zoo – Harbour", or "Zoo – Harbour / Airport" for a line that forks. Empty for a loop or a thicket. */
function routeBetween(termini: Terminus[]): string {
  if (termini.length < 2 || termini.length > MOST_TERMINI) return "";
  const gap = ({ position: a }: Terminus, { position: b }: Terminus) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const pairs = termini.flatMap((a, rank) => termini.slice(rank + 1).map((b) => [a, b]));
  const [first, last] = pairs.reduce((best, pair) =>
    gap(pair[0], pair[1]) > gap(best[0], best[1]) ? pair : best,
  );
  const sides = groupBy(
    termini,
    (end) => end !== first && (end === last || gap(end, last) < gap(end, first)),
  );
  return [...sides.values()]
    .map((ends) => [...new Set(ends.map(({ name }) => name))].join(" / "))
    .join(" – ");
}

/** Short texts that differ wherever the names do. Names that begin alike keep the word at which they part. */
export function badgeTexts(names: string[]): string[] {
  const rows = names.map((name) => name.replace(/\s+/g, " ").trim());
  const distinct = [...new Set(rows)];
  const texts = new Map<string, string>();
  const taken = new Set(distinct.filter((row) => shortened(row, MAX_BADGE_TEXT) === row));
  for (const [plain, alike] of groupBy(distinct, (row) => shortened(row, MAX_BADGE_TEXT))) {
    // In sorted order, the name that begins most like another is next to it.
    alike.sort().forEach((row, rank) => {
      if (row === plain) return;
      const shared = Math.max(
        ...[alike[rank - 1], alike[rank + 1]].map((other = "") => sharedStart(row, other)),
      );
      const wanted = alike.length === 1 ? plain : withTellingPart(row, shared);
      let text = wanted;
      for (let count = 2; taken.has(text); count++)
        text = `${shortened(wanted, MAX_BADGE_TEXT - 2)} ${count}`;
      taken.add(text);
      texts.set(row, text);
    });
  }
  return rows.map((row) => texts.get(row) ?? row);
}

function sharedStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

function withTellingPart(name: string, shared: number): string {
  const wordStart = name.lastIndexOf(" ", shared - 1) + 1;
  const isLongWord = shared - wordStart > MAX_BADGE_TEXT / 2;
  // Never cut between the two halves of a character.
  const part = name.slice(isLongWord ? shared - 2 : wordStart).replace(/^[\uDC00-\uDFFF]/, "");
  const tail = shortened(part, MAX_BADGE_TEXT - 5);
  const head = shortened(name, MAX_BADGE_TEXT - tail.length);
  const words = /^(.{3,}) \S*…$/.exec(head)?.[1];
  return (words ? `${words}…` : head) + tail;
}

function terminiOf({ nodes, tracks, lines }: Network): Map<string, Terminus[]> {
  const stations = new Map(
    nodes.flatMap(({ id, station, position }) =>
      station?.label ? [[id, { name: station.label, position }]] : [],
    ),
  );
  const degrees = new Map(lines.map(({ id }) => [id, new Map<string, number>()]));
  for (const track of tracks) {
    for (const { id } of track.lines) {
      const ofLine = degrees.get(id);
      for (const node of [track.from, track.to]) ofLine?.set(node, (ofLine.get(node) ?? 0) + 1);
    }
  }
  const ends = (ofLine: Map<string, number>) =>
    [...ofLine].flatMap(([node, degree]) => (degree === 1 ? (stations.get(node) ?? []) : []));
  return new Map([...degrees].map(([id, ofLine]) => [id, ends(ofLine)]));
}
