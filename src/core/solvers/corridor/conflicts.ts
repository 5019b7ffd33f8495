// The paper's Fact 1 in the form that other solvers take: two lines cross just when some literals over the sides of
// their ends are all equal. At each end of the stretch that they share, the line that ends there passes the other on
// its own side; if both end there, their sides must differ for their order to be forced. They cross when the two
// forced orders are opposite.
import type { Steps } from "../steps.js";
import { visitOverlaps } from "./overlaps.js";
import type { Interval } from "./sides.js";

/** Two to four literals for each pair that shares a track: end + 1 for "this end is on top", or its negation. */
export function visitConflicts(lines: readonly Interval[], visit: (literals: number[]) => void): Steps {
  return visitOverlaps(lines, (a, b) => {
    const literals = [-(2 * b + 1)];
    if (lines[a].from === lines[b].from) literals.push(2 * a + 1);
    if (lines[a].to <= lines[b].to) literals.push(-(2 * a + 2));
    if (lines[b].to <= lines[a].to) literals.push(2 * b + 2);
    visit(literals);
  });
}
