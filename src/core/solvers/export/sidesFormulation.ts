// A corridor under `PERIPHERY` in its natural size: a variable for the side of each line end, and a cost for each pair
// of lines whose sides force them to cross (corridor/sides.ts).
import type { Interval } from "../corridor/intervals.js";
import { pinnedSide, TOP, visitConflicts } from "../corridor/sides.js";
import { runToEnd } from "../steps.js";
import type { Literal, Statement } from "./formulation.js";

export const SIDES_LEGEND = [
  "from_L, to_L: line L ends on top at its lower station, and at its higher one.",
  "Each cost is that of pairs of lines that these sides force to cross.",
];

/** Without `hasSoftClauses`, each cost is carried by a variable of its own. `refuse` is told the size as it grows. */
export function sidesFormulation(
  lines: Interval[],
  hasSoftClauses: boolean,
  refuse: (rows: number) => void,
): () => Iterable<Statement> {
  // A line crosses all lines that it lies inside for one reason, so those pairs are stated once.
  const conflicts = new Map<string, { literals: Literal[]; weight: number }>();
  runToEnd(
    visitConflicts(lines, (literals) => {
      const conflict = conflicts.get(literals.join()) ?? { literals, weight: 0 };
      conflict.weight++;
      refuse(2 * conflicts.set(literals.join(), conflict).size);
    }),
  );
  return function* () {
    let variables = 0;
    for (const line of lines.keys()) {
      for (const end of ["from", "to"]) {
        const pin = pinnedSide(lines, variables++);
        yield { kind: "variable", name: `${end}_${line}`, weight: 0 };
        if (pin >= 0) yield { kind: "clause", literals: [pin === TOP ? variables : -variables] };
      }
    }
    for (const { literals, weight } of conflicts.values()) {
      if (!hasSoftClauses) yield { kind: "variable", name: `x${++variables}`, weight };
      // The literals are not all false, and not all true. At most one of the two fails.
      for (const clause of [literals, literals.map((literal) => -literal)]) {
        if (hasSoftClauses) yield { kind: "clause", literals: clause, weight };
        else yield { kind: "clause", literals: [...clause, variables] };
      }
    }
  };
}
