// Checks a certificate for metro-line crossing minimisation on a path, under the periphery condition:
// MLCM-P, with any of the line ends pinned.
//
//     node checker.mjs CORRIDOR.json CERTIFICATE.json
//
// The exit status is 0 only if the certificate's layout is valid and has `cost` crossings, and no valid layout has
// fewer than `lowerBound`. Nothing in a certificate is trusted: wrong numbers give a weak bound, never a false one.
//
// THE PROBLEM. Stations 1, 2, … lie in a row, with a track between neighbours, and each line runs `from` one station
// `to` a later one. A layout orders the lines at both ends of every track, from top to bottom. Lines that pass a
// station keep their order in it, and a line that ends there lies above or below them all. An end pinned TOP lies above
// them, and above every end pinned BOTTOM; BOTTOM mirrors that. A crossing is a pair whose order changes on a track.
//
// THE BOUND. Section 2 recounts the layout. Section 3 shows that a layout has at least as many crossings as there are
// conflicts between the sides of its line ends. Sections 4 and 5 each bound the conflicts of all choices of sides.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { pathToFileURL } from "node:url";

/** The certificate does not hold, or with `isOverLimit` it is too large to check. */
export class Refusal extends Error {}

function demand(condition, message) {
  if (!condition) throw new Refusal(message);
}

const isWhole = (value, least, most) => Number.isInteger(value) && value >= least && value <= most;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

// These limits bound time and memory, and play no part in the proof. A step takes a few nanoseconds.
const MAX_STEPS = 1e11;
const MAX_TABLE_ENTRIES = 2 ** 26;
const MAX_DEPTH = 1000;
let stepsLeft = 0;

function spend(steps, tableEntries = 0) {
  stepsLeft -= steps;
  if (stepsLeft >= 0 && tableEntries <= MAX_TABLE_ENTRIES) return;
  throw Object.assign(new Refusal("checking it would take too much time or memory"), { isOverLimit: true });
}

/** Takes both files as parsed JSON. Returns what is proven, or throws a `Refusal`. */
export function check(corridor, certificate, maxSteps = MAX_STEPS) {
  stepsLeft = maxSteps;
  const { stationCount, lines } = readCorridor(corridor);
  const { format, version, cost, lowerBound, tracks, parts } = certificate ?? {};
  demand(format === "uncross-certificate" && version === 1, "expected an uncross-certificate of version 1");
  demand(
    Number.isInteger(cost) && isWhole(lowerBound, 0, cost),
    "expected whole numbers 0 <= lowerBound <= cost",
  );
  const crossings = recount(stationCount, lines, tracks);
  demand(crossings === cost, `the layout has ${crossings} crossings, not ${cost}`);

  // No two parts share a line, so none share a pair of lines, and their bounds add up.
  demand(Array.isArray(parts), "expected a list of parts");
  const unused = new Set(lines.map((_, index) => index + 1));
  let proven = 0;
  for (const part of parts) {
    const isPart = Array.isArray(part?.lines) && part.lines.every((number) => unused.delete(number));
    demand(isPart, "a part must list the numbers of lines that are in no other part");
    const members = part.lines.map((number) => lines[number - 1]).sort((a, b) => a.from - b.from);
    proven += part.proof === "sweep" ? sweep(members) : boundOfTree(members, part.proof, new Map());
  }
  demand(proven >= lowerBound, `it proves a bound of ${proven}, not ${lowerBound}`);
  return { cost, lowerBound };
}

// 1. THE CORRIDOR
//
// Each line end has a variable for its side, +1 for the top and -1 for the bottom. The i-th line, counted from 1, has
// variable 2i for its left end and 2i + 1 for its right end. Variable 1 is always +1. A literal is a variable v or its
// negation -v, so a pinned end is the literal 1 or -1.

const TOP = 1;
const BOTTOM = -1;
const isFree = (literal) => Math.abs(literal) !== TOP;

function readCorridor(corridor) {
  const { stations, lines, wishes } = corridor ?? {};
  const stationCount = Array.isArray(stations) ? stations.length : stations;
  demand(
    isWhole(stationCount, 1, 2 ** 24) && Array.isArray(lines),
    "expected a corridor with stations and lines",
  );
  demand(!wishes?.length, "a corridor with wishes is another problem");
  const positions = new Map();
  if (Array.isArray(stations))
    stations.forEach((name, index) => positions.set(name, positions.has(name) ? "ambiguous" : index + 1));

  function readEnd(station, pin, variable) {
    const position = typeof station === "string" ? positions.get(station) : station;
    demand(isWhole(position, 1, stationCount), "a line must end at a station's position or its unique name");
    demand(!pin || pin === "TOP" || pin === "BOTTOM", "a pin must be TOP or BOTTOM");
    return { position, literal: pin ? { TOP, BOTTOM }[pin] : variable };
  }
  function readLine(line, index) {
    demand(["string", "number"].includes(typeof line?.id), "each line needs an id");
    let left = readEnd(line.from, line.fromSide, 2 * (index + 1));
    let right = readEnd(line.to, line.toSide, 2 * (index + 1) + 1);
    demand(left.position !== right.position, "a line must run between two stations");
    if (left.position > right.position) {
      left = readEnd(line.to, line.toSide, 2 * (index + 1));
      right = readEnd(line.from, line.fromSide, 2 * (index + 1) + 1);
    }
    return {
      id: String(line.id),
      from: left.position,
      to: right.position,
      left: left.literal,
      right: right.literal,
    };
  }
  return { stationCount, lines: lines.map(readLine) };
}

// 2. THE LAYOUT

function recount(stationCount, lines, tracks) {
  demand(Array.isArray(tracks) && tracks.length === stationCount - 1, "the layout is for other stations");
  const byId = new Map(lines.map((line) => [line.id, line]));
  demand(byId.size === lines.length, "two lines have one id");
  const loadChange = new Int32Array(stationCount + 1);
  for (const { from, to } of lines) {
    loadChange[from]++;
    loadChange[to]--;
  }

  let [crossings, load, arriving] = [0, 0, []];
  for (let station = 1; station < stationCount; station++) {
    const place = `on the track from station ${station}`;
    const runsHere = (line) => line?.from <= station && station < line.to;
    load += loadChange[station];
    const [atFrom, atTo] = [tracks[station - 1]?.atFrom, tracks[station - 1]?.atTo].map((ids) => {
      const order = Array.isArray(ids) && ids.length === load && ids.map((id) => byId.get(id));
      demand(order && order.every(runsHere) && new Set(order).size === load, `the wrong lines are ${place}`);
      return order;
    });
    const passing = atFrom.filter((line) => line.from < station);
    const keepsOrder = passing.every((line, index) => line === arriving[index]);
    demand(keepsOrder, `lines cross inside station ${station}`);
    const leftEnds = atFrom.map((line) => (line.from === station ? line.left : undefined));
    const rightEnds = atTo.map((line) => (line.to === station + 1 ? line.right : undefined));
    demand(
      liesOutside(leftEnds) && liesOutside(rightEnds),
      `a line ends inside, or against its pin, ${place}`,
    );
    crossings += inversions(atFrom, atTo);
    arriving = atTo.filter((line) => line.to > station + 1);
  }
  return crossings;
}

/** Whether the order is: ends that may be on top, then passing lines (undefined), then ends that may be below. */
function liesOutside(ends) {
  let index = 0;
  while (ends[index] !== undefined && ends[index] !== BOTTOM) index++;
  while (index < ends.length && ends[index] === undefined) index++;
  return ends.slice(index).every((end) => end !== undefined && end !== TOP);
}

/** The pairs that two orders have the other way round, counted by insertion sort. */
function inversions(first, second) {
  const rankOf = new Map(first.map((line, rank) => [line, rank]));
  const sorted = [];
  let count = 0;
  for (const rank of second.map((line) => rankOf.get(line))) {
    const place = sorted.findLastIndex((other) => other < rank) + 1;
    count += sorted.length - place;
    spend(100 + sorted.length - place);
    sorted.splice(place, 0, rank);
  }
  return count;
}

// 3. FROM LAYOUTS TO SIDES
//
// Every valid layout has sides: at each end of a track, the line ends that `liesOutside` steps over first are on top,
// and the others at the bottom. That keeps the pins, and top ends lie above passing lines, and those above bottom ends.
//
// Let lines a and b share some tracks, and look at one end of that stretch. Line a is certain to be above b there if
//   - only a ends there, on top; or only b ends there, at the bottom; or both end there, a on top and b at the bottom,
// and certain to be below b if these sides are all reversed. If a is above at one end of the stretch and below at the
// other, the two cross, since only a crossing changes their order. This is the pair's CONFLICT: two to four literals
// that are all equal. So no layout has fewer crossings than the fewest conflicts that any sides have. (The two numbers
// are equal, but the bound does not need that.) Leaving some pairs out of the count can only lower the bound.

/** The literals that are all +1 if a is above b at the left and below it at the right, and all -1 for the reverse. */
function conflictOf(a, b) {
  const literals = [];
  if (a.from >= b.from) literals.push(a.left);
  if (b.from >= a.from) literals.push(-b.left);
  if (a.to <= b.to) literals.push(-a.right);
  if (b.to <= a.to) literals.push(b.right);
  return literals;
}

// 4. THE SWEEP, FOR NARROW PARTS
//
// A dynamic program that closes the lines in the order of their right ends. A line is open once it starts before the
// end of the line to be closed. A pair is counted when its first line is closed, and its conflict then involves only
// the left end of the other line, or a pin; pairs with two free right ends at one station are left out. The table has
// the fewest conflicts so far for each choice of the open lines' free left ends, with a bit for each: 0 is the top.
// The sums are whole numbers, and one that overflowed could only become smaller.

function sweep(lines) {
  const closing = lines.toSorted((a, b) => a.to - b.to || isFree(b.right) - isFree(a.right));
  let [open, opened, table] = [[], 0, new Int32Array(1)];
  for (const line of closing) {
    for (; opened < lines.length && lines[opened].from < line.to; opened++) {
      open.push(lines[opened]);
      if (!isFree(lines[opened].left)) continue;
      spend(table.length, 2 * table.length);
      const doubled = new Int32Array(2 * table.length);
      doubled.set(table);
      doubled.set(table, table.length);
      table = doubled;
    }
    spend(3 * table.length + 200 * open.length);
    const bit = open.filter(({ left }) => isFree(left)).indexOf(line);
    open = open.filter((other) => other !== line);
    table = close(line, bit, open, table);
  }
  return table[0];
}

/** The table over the other lines, with the best sides for this one. `bit` is its left end's, or -1 if it is pinned. */
function close(line, bit, others, table) {
  const next = new Int32Array(bit < 0 ? table.length : table.length / 2).fill(2 ** 31 - 1);
  const added = new Int32Array(next.length);
  const lowerBits = bit < 0 ? -1 : (1 << bit) - 1;
  const choicesOf = (end) => (isFree(end) ? [TOP, BOTTOM] : [end]);
  for (const left of choicesOf(line.left)) {
    for (const right of choicesOf(line.right)) {
      fillConflicts(added, { ...line, left, right }, others);
      const ownBit = bit >= 0 && left === BOTTOM ? 1 << bit : 0;
      for (let state = 0; state < next.length; state++) {
        const before = ((state & ~lowerBits) << 1) | ownBit | (state & lowerBits);
        next[state] = Math.min(next[state], table[before] + added[state]);
      }
    }
  }
  return next;
}

/** For each choice of the other lines' free left ends, their conflicts with a line whose sides are fixed. */
function fillConflicts(counts, line, others) {
  function conflictsWith({ from, to, right }, left) {
    if (to === line.to && isFree(right)) return 0;
    const literals = conflictOf(line, { from, to, left, right });
    return Number(literals.every((literal) => literal === literals[0]));
  }
  counts[0] = sum(others.map((other) => (isFree(other.left) ? 0 : conflictsWith(other, other.left))));
  let size = 1;
  for (const other of others.filter(({ left }) => isFree(left))) {
    const [onTop, atBottom] = [conflictsWith(other, TOP), conflictsWith(other, BOTTOM)];
    for (let state = 0; state < size; state++) {
      counts[size + state] = counts[state] + atBottom;
      counts[state] += onTop;
    }
    size *= 2;
  }
}

// 5. THE SEARCH TREE, FOR WIDE PARTS
//
// A branch { split: [u, v], same, opposite } ties variable u to v in one subtree and to -v in the other. Each choice of
// sides falls to one of the two, so the smaller of their bounds holds. `ties` has the ties above a node.

function boundOfTree(lines, node, ties) {
  if (node?.split === undefined) return boundOfLeaf(lines, node, ties);
  const [u, v] = Array.isArray(node.split) ? node.split : [];
  const isUntied = (variable) => isWhole(variable, 1, 2 ** 31) && !ties.has(variable);
  demand(isUntied(u) && isUntied(v) && u !== v, "a branch must split on two variables that are not tied yet");
  demand(ties.size < MAX_DEPTH, "the tree is too deep");
  const same = boundOfTree(lines, node.same, new Map(ties).set(u, v));
  return Math.min(same, boundOfTree(lines, node.opposite, new Map(ties).set(u, -v)));
}

// A leaf { variables, diagonal, cuts } is a dual solution of a semidefinite relaxation. For an odd number of literals
// let q = (their sum)² - 1. The sum is odd, so q >= 0. For three literals, q is 8 if all are equal, and otherwise 0. A
// conflict of fewer distinct literals repeats one to have three; one of four is left out. A cut [weight, ...literals]
// has an odd number of literals, and a weight >= 0. So for every vector s of sides,
//
//     8 · SCALE · conflicts  >=  Σ SCALE · q(conflict) - Σ weight · q(cut)  =  constant + sᵀMs.
//
// M is symmetric, and its rows are those of `variables`. As each side squared is 1, M can have any diagonal, with the
// constant making up for it. The leaf's makes M positive definite, so that sᵀMs > 0 and the constant is the bound.

const SCALE = 2 ** 16;

function boundOfLeaf(lines, leaf, ties) {
  const { variables, diagonal, cuts } = leaf ?? {};
  const isLeaf = [variables, diagonal, cuts].every(Array.isArray) && diagonal.length === variables.length;
  demand(isLeaf && diagonal.every(Number.isInteger), "a leaf of the tree is missing or malformed");
  const rows = new Map(variables.map((variable, row) => [variable, row]));

  /** Calls `visit(row, column, amount)` for each product of two literals in Σ weight · q. Their squares are constant. */
  function forEachProduct(visit) {
    function expand(weight, literals) {
      spend((20 + ties.size) * literals.length ** 2);
      const terms = literals.map((literal) => {
        while (ties.has(Math.abs(literal))) literal = Math.sign(literal) * ties.get(Math.abs(literal));
        demand(rows.has(Math.abs(literal)), "a leaf lacks one of its variables");
        return { row: rows.get(Math.abs(literal)), sign: Math.sign(literal) };
      });
      visit(-1, -1, -weight);
      for (const a of terms) for (const b of terms) visit(a.row, b.row, weight * a.sign * b.sign);
    }
    for (let a = 0; a < lines.length; a++) {
      for (let b = a + 1; b < lines.length && lines[b].from < lines[a].to; b++) {
        const [x, y = x, z = x, fourth] = new Set(conflictOf(lines[a], lines[b]));
        spend(100);
        if (fourth === undefined) expand(SCALE, [x, y, z]);
      }
    }
    for (const cut of cuts) {
      const isCut = Array.isArray(cut) && cut.every(Number.isInteger) && cut.length % 2 === 0 && cut[0] >= 0;
      demand(isCut && !cut.includes(0, 1), "a cut must be a weight >= 0 and an odd number of literals");
      expand(-cut[0], cut.slice(1));
    }
  }

  // Row i of M is stored from column firsts[i], before which it is 0, up to the diagonal.
  const firsts = variables.map((_, row) => row);
  forEachProduct((row, column) => {
    if (column < row) firsts[row] = Math.min(firsts[row], column);
  });
  const widths = firsts.map((first, row) => row - first + 1);
  spend(50 * sum(widths), sum(widths));
  const matrix = widths.map((width, row) => new Float64Array(width).fill(diagonal[row], -1));
  let constant = -sum(diagonal);
  let magnitude = sum(diagonal.map(Math.abs));
  forEachProduct((row, column, amount) => {
    magnitude += Math.abs(amount);
    if (column === row) constant += amount;
    else if (column < row) matrix[row][column - firsts[row]] += amount;
  });
  const deficit = Math.ceil(deficitOf(matrix, firsts, magnitude));
  // Whole numbers below 2⁵³ add up exactly, and no sum above exceeds the magnitude. Dividing by 2¹⁹ is exact too.
  demand(magnitude + deficit < 2 ** 53, "a leaf's numbers are too large");
  return Math.max(0, Math.ceil((constant - deficit) / (8 * SCALE)));
}

// For ANY matrix L, let R = M - LLᵀ. Then sᵀMs = |Lᵀs|² + sᵀRs >= -Σ |R[i][j]|. Cholesky's method finds an L for which R
// is tiny, but the proof needs nothing of it: only that R is bounded in spite of rounding. L is 0 wherever M is not
// stored, and there so is R. Each other R[i][j] is computed as r = M[i][j] - Σ L[i][k]·L[j][k]. With n rows, each term
// passes through at most n + 1 operations, each with a relative error of at most 2⁻⁵³ (IEEE 754), so in all less than
// e = (n + 1)·2⁻⁵². Hence |R[i][j]| <= |r| + e·(|M[i][j]| + Σ |L[i][k]·L[j][k]|), and over all i and j,
//
//     Σ |R[i][j]|  <=  Σ |r| + e·(magnitude + Σ over k of (Σ over i of |L[i][k]|)²).
//
// The right side has under 2³⁰ operations on numbers >= 0, so doubling it covers its own rounding. Adding 1 covers all
// underflow, at under 2⁻¹⁰⁷⁴ for each operation. Overflow gives Infinity or NaN, which are refused.

/** A number such that sᵀMs >= -deficit for all sides s. `magnitude` is at least Σ |M[i][j]|. It turns M into L. */
function deficitOf(matrix, firsts, magnitude) {
  const columnSums = new Float64Array(matrix.length);
  let residuals = 0;
  for (const [i, row] of matrix.entries()) {
    const first = firsts[i];
    spend(row.length ** 2 / 2);
    for (let j = first; j <= i; j++) {
      const [other, otherFirst] = [matrix[j], firsts[j]];
      let rest = row[j - first];
      for (let k = Math.max(first, otherFirst); k < j; k++) rest -= row[k - first] * other[k - otherFirst];
      demand(j < i || rest > 0, "a leaf's matrix is not positive definite");
      row[j - first] = j < i ? rest / other[j - otherFirst] : Math.sqrt(rest);
      // Off the diagonal, each entry stands for two.
      residuals += 2 * Math.abs(rest - row[j - first] * other[j - otherFirst]);
      columnSums[j] += Math.abs(row[j - first]);
    }
  }
  const products = sum(columnSums.map((total) => total * total));
  return 1 + 2 * (residuals + (matrix.length + 1) * Number.EPSILON * (magnitude + products));
}

// 6. THE COMMAND, unless another program has imported this file

const [, program = "", ...files] = process.argv;
if (existsSync(program) && pathToFileURL(realpathSync(program)).href === import.meta.url) {
  try {
    demand(files.length === 2, "usage: node checker.mjs CORRIDOR.json CERTIFICATE.json");
    const { cost, lowerBound } = check(...files.map((file) => JSON.parse(readFileSync(file, "utf8").trim())));
    console.log(
      `The certificate holds: its layout has ${cost} crossings, and none has fewer than ${lowerBound}.`,
    );
  } catch (error) {
    console.error(`Refused: ${error.message}`);
    process.exitCode = 1;
  }
}
