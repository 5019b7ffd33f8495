// Checks a certificate for metro-line crossing minimisation on a path, under the periphery condition (MLCM-P), with any
// of the line ends pinned. Usage: node checker.mjs CORRIDOR.json CERTIFICATE.json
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
  demand(Number.isInteger(cost) && isWhole(lowerBound, 0, cost), "expected a lowerBound from 0 to the cost");
  const crossings = recount(stationCount, lines, tracks);
  demand(crossings === cost, `the layout has ${crossings} crossings, not ${cost}`);

  // No two parts share a line, so none share a pair of lines, and their bounds add up.
  const unused = new Set(lines.map((_, index) => index + 1));
  let proven = 0;
  for (const part of Array.isArray(parts) ? parts : []) {
    const isPart = Array.isArray(part?.lines) && part.lines.every((number) => unused.delete(number));
    demand(isPart, "a part must list the numbers of lines that are in no other part");
    const members = part.lines.map((number) => lines[number - 1]).sort((a, b) => a.from - b.from);
    proven += part.proof === "sweep" ? sweep(members) : boundOfTree(members, part.proof);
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
const isLiteral = (value) => Number.isInteger(value) && value !== 0;
const isFree = (literal) => Math.abs(literal) !== TOP;

function readCorridor(corridor) {
  const { stations, lines, wishes } = corridor ?? {};
  const stationCount = Array.isArray(stations) ? stations.length : stations;
  demand(isWhole(stationCount, 1, 2 ** 24) && Array.isArray(lines), "expected stations and lines");
  demand(!wishes?.length, "a corridor with wishes is another problem");
  const positions = new Map();
  if (Array.isArray(stations))
    stations.forEach((name, index) => positions.set(name, positions.has(name) ? "ambiguous" : index + 1));

  function readEnd(station, pin) {
    const position = typeof station === "string" ? positions.get(station) : station;
    demand(isWhole(position, 1, stationCount), "a line must end at a station's position or its unique name");
    demand(!pin || pin === "TOP" || pin === "BOTTOM", "a pin must be TOP or BOTTOM");
    return [position, { TOP, BOTTOM }[pin]];
  }
  function readLine(line, index) {
    demand(["string", "number"].includes(typeof line?.id), "each line needs an id");
    const ends = [readEnd(line.from, line.fromSide), readEnd(line.to, line.toSide)];
    const [[from, left = 2 * index + 2], [to, right = 2 * index + 3]] = ends.sort(([a], [b]) => a - b);
    demand(from < to, "a line must run between two stations");
    return { id: String(line.id), from, to, left, right };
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
    demand([leftEnds, rightEnds].every(liesOutside), `a line ends inside, or against its pin, ${place}`);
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

/** The pairs that two orders have the other way round: each line in turn rises past those that belong below it. */
function inversions(first, second) {
  const rest = [...first];
  let count = 0;
  for (const line of second) {
    const place = rest.indexOf(line);
    spend(100 + rest.length / 4);
    rest.splice(place, 1);
    count += place;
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
// the other line's left end and pins; pairs with two free right ends at one station are left out. The table has the
// fewest conflicts so far for each choice of the open lines' left sides, with a bit for each: 0 is the top. A pin
// overrides its bit. The sums are whole numbers, and one that overflowed could only become smaller.

const choicesOf = (end) => (isFree(end) ? [TOP, BOTTOM] : [end, end]);

function sweep(lines) {
  let [open, opened, table] = [[], 0, new Int32Array(1)];
  for (const line of lines.toSorted((a, b) => a.to - b.to || isFree(b.right) - isFree(a.right))) {
    while (opened < lines.length && lines[opened].from < line.to) {
      open.push(lines[opened++]);
      spend(table.length, 2 * table.length);
      const doubled = new Int32Array(2 * table.length);
      doubled.set(table);
      doubled.set(table, table.length);
      table = doubled;
    }
    spend(3 * table.length + 200 * open.length);
    const bit = open.indexOf(line);
    open = open.toSpliced(bit, 1);
    table = close(line, bit, open, table);
  }
  return table[0];
}

/** The table over the other lines, with the best sides for this one. */
function close(line, bit, others, table) {
  const next = new Int32Array(table.length / 2).fill(2 ** 31 - 1);
  const added = new Int32Array(next.length);
  const lowerBits = (1 << bit) - 1;
  for (const [ownBit, left] of choicesOf(line.left).entries()) {
    for (const right of choicesOf(line.right)) {
      fillConflicts(added, { ...line, left, right }, others);
      for (let state = 0; state < next.length; state++) {
        const before = ((state & ~lowerBits) << 1) | (ownBit << bit) | (state & lowerBits);
        next[state] = Math.min(next[state], table[before] + added[state]);
      }
    }
  }
  return next;
}

/** For each choice of the other lines' left sides, their conflicts with a line whose sides are fixed. */
function fillConflicts(counts, line, others) {
  counts[0] = 0;
  for (const [bit, { from, to, left: end, right }] of others.entries()) {
    const [onTop, atBottom] = choicesOf(end).map((left) => {
      if (to === line.to && isFree(right)) return 0;
      return new Set(conflictOf(line, { from, to, left, right })).size === 1 ? 1 : 0;
    });
    for (let state = 0; state < 1 << bit; state++) {
      counts[state + (1 << bit)] = counts[state] + atBottom;
      counts[state] += onTop;
    }
  }
}

// 5. THE SEARCH TREE, FOR WIDE PARTS
//
// For an odd number of literals let q = (their sum)² - 1. The sum is odd, so q >= 0. For three literals, q is 8 if all
// are equal, and otherwise 0. A conflict of fewer distinct literals repeats one to have three; one of four is left out.
// So 8 · SCALE · conflicts >= Σ SCALE · q(conflict), which is a quadratic form in the sides s: constant + sᵀMs.
// Its least value is bounded over all s of +1 and -1. That lets variable 1 be either, which can only lower it.

const SCALE = 2 ** 16;

class Form {
  constant = 0;
  /** M, symmetric and with no diagonal, as a map of maps by variable. */
  rows = new Map();
  entries = 0;
  /** At least the sum of the sizes of all amounts that the constant and M were ever given. */
  magnitude = 0;

  /** Adds amount · a · b, for two literals. A side squared is 1. */
  add(a, b, amount) {
    const [u, v, signed] = [Math.abs(a), Math.abs(b), Math.sign(a * b) * amount];
    this.magnitude += Math.abs(amount);
    if (u === v) {
      this.constant += signed;
      return;
    }
    const row = this.rows.get(u) ?? this.rows.set(u, new Map()).get(u);
    if (!row.has(v)) this.entries++;
    spend(50, 4 * this.entries);
    row.set(v, (row.get(v) ?? 0) + signed);
  }

  addQ(weight, literals) {
    this.add(TOP, TOP, -weight);
    for (const a of literals) for (const b of literals) this.add(a, b, weight);
  }

  /** Puts a literal in the place of the variable u. */
  substitute(u, literal) {
    for (const [v, amount] of this.rows.get(u) ?? []) {
      this.rows.get(v).delete(u);
      this.add(literal, v, amount);
      this.add(v, literal, amount);
    }
    this.rows.delete(u);
  }
}

// A node may first have `ties`, each [u, literal], which set u to that literal. A tie must be DOMINANT: its product has
// a negative amount that outweighs all of u's others together. Then turning u to obey it never raises the form, and the
// least value stays the same. A branch { split: [u, v], same, opposite } then sets u to v in one subtree and to -v in
// the other. Each choice of sides falls to one of the two, so the smaller of their bounds holds.

function boundOfTree(lines, node, above = [], depth = 0) {
  const { ties = [], split, same, opposite } = node ?? {};
  const isPair = (pair) => Array.isArray(pair) && pair.length === 2 && pair.every(isLiteral) && pair[0] > 0;
  demand(Array.isArray(ties) && ties.every(isPair) && (!split || isPair(split)), "a node is malformed");
  demand(depth <= 500, "the tree is too deep");
  spend(10 * above.length, 4 * depth * above.length);
  const path = above.concat(ties.map(([u, literal]) => ({ u, literal, isTie: true })));
  if (!split) return boundOfLeaf(formAt(lines, path), node);
  const half = (child, literal) => boundOfTree(lines, child, [...path, { u: split[0], literal }], depth + 1);
  return Math.min(half(same, split[1]), half(opposite, -split[1]));
}

function formAt(lines, path) {
  const form = new Form();
  for (let a = 0; a < lines.length; a++) {
    for (let b = a + 1; b < lines.length && lines[b].from < lines[a].to; b++) {
      const [x, y = x, z = x, fourth] = new Set(conflictOf(lines[a], lines[b]));
      if (fourth === undefined) form.addQ(SCALE, [x, y, z]);
      spend(200);
    }
  }
  for (const { u, literal, isTie } of path) {
    const row = form.rows.get(u) ?? new Map();
    const gain = -Math.sign(literal) * (row.get(Math.abs(literal)) ?? 0);
    demand(u !== Math.abs(literal), "a variable is set to itself");
    demand(!isTie || 2 * gain >= sum([...row.values()].map(Math.abs)), "a tie is not dominant");
    form.substitute(u, literal);
    spend(200);
  }
  return form;
}

// A leaf { variables, diagonal, cuts } is a dual solution of a semidefinite relaxation. A cut is [weight, ...literals],
// with a weight >= 0 and an odd number of literals, so taking weight · q from the form can only lower it. As each side
// squared is 1, M can be given any diagonal, with the constant making up for it. The leaf's diagonal makes M positive
// definite. Then sᵀMs > 0, and the constant is the bound.

function boundOfLeaf(form, leaf) {
  const { variables, diagonal, cuts } = leaf ?? {};
  const isLeaf = [variables, diagonal, cuts].every(Array.isArray) && diagonal.length === variables.length;
  demand(isLeaf && diagonal.every(Number.isInteger), "a leaf of the tree is missing or malformed");
  for (const cut of cuts) {
    const [weight, ...literals] = Array.isArray(cut) && cut.length <= 16 ? cut : [];
    const isCut = isWhole(weight, 0, 2 ** 53) && literals.every(isLiteral) && literals.length % 2 === 1;
    demand(isCut, "a cut must be a weight >= 0 and an odd number of literals");
    form.addQ(-weight, literals);
  }
  const indexOf = new Map(variables.map((variable, index) => [variable, index]));
  const isComplete = [...form.rows.keys()].every((variable) => indexOf.has(variable));
  demand(isComplete && indexOf.size === variables.length, "a leaf must list each of its variables once");

  // Row i of M is stored from its first entry that is not 0, up to the diagonal.
  let stored = 0;
  const matrix = variables.map((variable, i) => {
    const entries = [...(form.rows.get(variable) ?? [])].map(([v, amount]) => [indexOf.get(v), amount]);
    const first = entries.reduce((least, [j, amount]) => (amount ? Math.min(least, j) : least), i);
    stored += i - first + 1;
    spend(500 + (i - first) ** 2 / 2, stored);
    const row = new Float64Array(i - first + 1).fill(diagonal[i], -1);
    for (const [j, amount] of entries) if (first <= j && j < i) row[j - first] = amount;
    form.add(TOP, TOP, -diagonal[i]);
    return row;
  });
  const deficit = Math.ceil(deficitOf(matrix, form.magnitude));
  // Whole numbers below 2⁵³ add up exactly, and no sum so far exceeds the magnitude. Dividing by 2¹⁹ is exact too.
  demand(form.magnitude + deficit < 2 ** 53, "a leaf's numbers are too large");
  return Math.ceil((form.constant - deficit) / (8 * SCALE));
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
function deficitOf(matrix, magnitude) {
  const columnSums = new Float64Array(matrix.length);
  let residuals = 0;
  for (const [i, row] of matrix.entries()) {
    const first = i + 1 - row.length;
    for (let j = first; j <= i; j++) {
      const [other, otherFirst] = [matrix[j], j + 1 - matrix[j].length];
      let rest = row[j - first];
      for (let k = Math.max(first, otherFirst); k < j; k++) rest -= row[k - first] * other[k - otherFirst];
      demand(j < i || rest > 0, "a leaf's matrix is not positive definite");
      row[j - first] = j < i ? rest / other[j - otherFirst] : Math.sqrt(rest);
      residuals += 2 * Math.abs(rest - row[j - first] * other[j - otherFirst]); // For [j][i] as well.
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
    console.log(`The certificate holds: cost ${cost}, lower bound ${lowerBound}.`);
  } catch (error) {
    console.error(`Refused: ${error.message}`);
    process.exitCode = 1;
  }
}
