/** A GIS often holds a line as several features, each named after its direction or its section. */
import { inAnyOrder, withoutDirection } from "../../building/lines/directions.js";
import { groupBy } from "../../core/model/collections.js";
import { listOf, quote } from "../../core/model/errors.js";
import { meaningOf } from "../../words/lookUp.js";
import { withoutEnds } from "../../words/routeNames.js";

const PART =
  /(?<=\S)[\s,:(–-]{1,4}(section|segment|part|phase|tramo|trecho|tronçon|abschnitt|direction|richtung|sentido|towards?) .*/i;
const BETWEEN_ENDS = /→|↔|=>|->| [-–] | to /;
/** What "Tram: Harbour - Zoo" and "Tram: Mill - Park" share is no line. */
const KIND = /^(bus|tram|metro|subway|train|ferry|express|shuttle)$/i;

function stemOf(name: string): string {
  const line = withoutEnds(name).replace(PART, "");
  const stem = line.length - withoutDirection(line).length > 2 ? withoutDirection(line) : line;
  return stem === "" || KIND.test(stem) || meaningOf(stem)?.strength === 1 ? name : stem;
}

/** The line of each name that is one of several for its line. */
export function linesOfParts(names: Set<string>, warnings: string[]): Map<string, string> {
  const keyOf = (stem: string) => (BETWEEN_ENDS.test(stem) ? inAnyOrder(stem) : stem);
  const byLine = groupBy(names, (name) => keyOf(stemOf(name)));
  const groups = [...byLine.values()].filter(({ length }) => length > 1);
  const lines = listOf(groups.map(([first]) => quote(stemOf(first))));
  const advice = "--group route keeps them apart.";
  if (lines) warnings.push(`Directions and sections were joined into the lines ${lines}. ${advice}`);
  return new Map(groups.flatMap((parts) => parts.map((part) => [part, stemOf(parts[0])])));
}
