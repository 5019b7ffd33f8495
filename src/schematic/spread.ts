/**
 * A least-squares spring layout that evens out the distances between stations, so that the centre grows and the outskirts shrink.
 *
 * Each piece of a link is a spring that wants the heading it has on the ground and the length that its stops
 * need; pieces that come too close get springs that part them. A round solves for the springs' rest by conjugate
 * gradients, and moves part of the way there. Points whose move would make two pieces cross, or would change the
 * order around a vertex, are held back. So the drawing has the skeleton's embedding after every round.
 */
import { DefaultMap, neighboursIn, pairwise } from "../core/model/collections.js";
import { type Steps, WORK_PER_ITEM } from "../core/model/steps.js";
import { boxOfPoints } from "../geometry/capsule.js";
import { nearPairs } from "../geometry/grid.js";
import { clamp, sum } from "../core/model/numbers.js";
import { between, distance, dot, headingOf, minus, type Point, times } from "../geometry/point.js";
import { Springs } from "../geometry/springs.js";
import { CLEARANCE, eighthsOf, goRoundOnce, HOP } from "./measures.js";
import type { Needs, Tie } from "./needs.js";
import { type Link, shareEnd, type Skeleton, type Vertex } from "./skeleton.js";

/** A push takes more rounds to get through a larger network. */
const ROUNDS = { least: 9, forEachLink: 0.1, most: 24 };
/** The share of the way to the springs' rest that a round goes. Long strides leave knots in a large network. */
const STRIDES = { inAll: 12, longest: 0.9 };
const INERTIA = 0.002;
/** How much of a stretch a spring gives in to from round to round: keeping headings matters more than lengths. */
const GIVE = 0.45;
/** Links are laid out this much longer than they need be, as eight headings fit less snugly than all. */
const ROOMINESS = 1.05;
const CONTACT_WEIGHT = 1.5;
/** Added to the clearance between links, for their names. */
const NAME_ROOM = 1.2;
const HALVINGS = 4;
/** Tracks that lie braided along a road have countless pieces near each other. A sample of this many parts them too. */
const MOST_CONTACT_PAIRS = 60_000;

interface Knot extends Point {
  index: number;
  home: Point;
  /** It only follows the course on the ground, and goes as soon as nothing is in the way. */
  isSpare: boolean;
}

interface Strand {
  link: Link;
  knots: Knot[];
  halfWidth: number;
  length: number;
  levelLength: number;
}

interface Piece {
  from: Knot;
  to: Knot;
  strand: Strand;
}

/** Moves the skeleton's vertices and beads from metres on the ground to steps of the grid. */
export function* spread(skeleton: Skeleton, needs: Needs, ties: Tie[], mustStop: () => boolean): Steps {
  const scale = (1.5 * HOP) / skeleton.usualHop;
  const knotAt = (point: Point, isSpare: boolean): Knot => {
    const home = times(point, scale);
    return { x: home.x, y: home.y, index: 0, home, isSpare };
  };
  const ends = new DefaultMap((vertex: Vertex) => knotAt(vertex.home, false));
  const strands = [...needs.links].map(([link, { halfWidth, gaps, levelGaps }]): Strand => {
    const inner = link.beads.map((bead) => knotAt(bead, bead.stop === undefined));
    const knots = [ends.of(link.from), ...inner, ends.of(link.to)];
    const [length, levelLength] = [gaps, levelGaps].map((all) =>
      Math.max(sum(all), CLEARANCE + 2 * halfWidth),
    );
    return { link, knots, halfWidth, length, levelLength };
  });
  while (dropSpareKnots(strands)) yield strands.length * WORK_PER_ITEM;

  const rounds = clamp(ROUNDS.forEachLink * strands.length, ROUNDS.least, ROUNDS.most);
  const stride = Math.min(STRIDES.longest, STRIDES.inAll / rounds);
  let thinning = 1;
  for (let round = 0; round < rounds && !mustStop(); round++) {
    if (round % 3 === 2) dropSpareKnots(strands);
    const knots = knotsOf(strands);
    knots.forEach((knot, index) => (knot.index = index));
    const pieces = strands.flatMap((strand) =>
      pairwise(strand.knots).map(([from, to]): Piece => ({ from, to, strand })),
    );
    const springs = new Springs(knots, INERTIA);
    for (const piece of pieces) addTrackSpring(springs, piece);
    for (const { from, to, offset, weight } of ties) {
      springs.add(ends.of(to).index, ends.of(from).index, offset, weight);
    }
    let pairs = 0;
    const margin = (CLEARANCE + NAME_ROOM) / 2;
    yield* nearPairs(
      pieces.map(({ from, to, strand }) => boxOfPoints([from, to], strand.halfWidth + margin)),
      (first, second) => pairs++ % thinning === 0 && addContacts(springs, pieces[first], pieces[second]),
    );
    thinning = Math.ceil(pairs / MOST_CONTACT_PAIRS) || 1;
    yield* moveSafely(knots, springs.rest(), stride, pieces);
    yield pieces.length * WORK_PER_ITEM;
  }
  for (const [vertex, { x, y }] of ends) vertex.at = { x, y };
  for (const { link, knots } of strands) link.beads = knots.slice(1, -1).map(({ x, y }) => ({ x, y }));
}

const knotsOf = (strands: Strand[]) => [...new Set(strands.flatMap(({ knots }) => knots))];

function addTrackSpring(springs: Springs, { from, to, strand }: Piece): void {
  const heading = headingOf(from.home, to.home);
  const levelness = clamp((Math.abs(heading.x) - 0.8) / 0.15, 0, 1);
  const needed =
    (ROOMINESS * (strand.length + levelness * (strand.levelLength - strand.length))) /
    (strand.knots.length - 1);
  const stretch = Math.max(0, dot(minus(to, from), heading) - needed);
  // A long way without a station can be any length.
  const weight = clamp((2 * HOP) / distance(from.home, to.home), 0.25, 1);
  springs.add(to.index, from.index, times(heading, needed + GIVE * stretch), weight);
}

function addContacts(springs: Springs, a: Piece, b: Piece): void {
  const meet = shareEnd(a, b);
  const room = a.strand.halfWidth + b.strand.halfWidth + (meet ? 0.7 * CLEARANCE : CLEARANCE + NAME_ROOM);
  const part = (knot: Knot, { from, to }: Piece) => {
    if (knot === from || knot === to) return;
    const along = minus(to, from);
    const share = dot(minus(knot, from), along) / dot(along, along);
    // Beyond its ends a piece does not push, or each link would stretch itself.
    if (!(share > -0.1 && share < 1.1)) return;
    const foot = between(from, to, clamp(share, 0, 1));
    const gap = distance(foot, knot);
    if (gap >= room || gap === 0) return;
    const offset = times(minus(knot, foot), room / gap);
    springs.add(knot.index, from.index, offset, CONTACT_WEIGHT / 2, to.index, clamp(share, 0, 1));
  };
  part(a.from, b);
  part(a.to, b);
  part(b.from, a);
  part(b.to, a);
}

/** Each knot with more than two pieces, and their other ends in clockwise order. */
function fansOf(pieces: Piece[]): [centre: Knot, tips: Knot[]][] {
  const fans = [...neighboursIn(pieces.map(({ from, to }) => [from, to]))].filter(([, { size }]) => size > 2);
  return fans.map(([centre, tips]) => [
    centre,
    [...tips].sort((a, b) => eighthsOf(centre, a) - eighthsOf(centre, b)),
  ]);
}

function* moveSafely(knots: Knot[], rest: Point[], stride: number, pieces: Piece[]): Steps {
  const fans = fansOf(pieces);
  const starts = knots.map(({ x, y }) => ({ x, y }));
  const goals = starts.map((start, index) => between(start, rest[index], stride));
  const rivals: Piece[] = [];
  yield* nearPairs(
    pieces.map(({ from, to }) => boxOfPoints([from, to, goals[from.index], goals[to.index]])),
    (first, second) => shareEnd(pieces[first], pieces[second]) || rivals.push(pieces[first], pieces[second]),
  );
  const halvings = new Uint8Array(knots.length);
  for (let changed = new Set(knots); changed.size > 0;) {
    const isChanged = new Uint8Array(knots.length);
    for (const knot of changed) {
      const { index } = knot;
      isChanged[index] = 1;
      const share = halvings[index] > HALVINGS ? 0 : 0.5 ** halvings[index];
      Object.assign(knot, between(starts[index], goals[index], share));
    }
    const culprits = crossingKnots(rivals, isChanged);
    for (const [centre, tips] of fans)
      if (!goRoundOnce(tips.map((tip) => eighthsOf(centre, tip)))) culprits.push(centre, ...tips);
    changed = new Set(culprits.filter(({ index }) => halvings[index] <= HALVINGS));
    for (const { index } of changed) halvings[index]++;
    yield rivals.length;
  }
}

/** Positive if `point` lies right of the way from `a` to `b`. */
const sideOf = (a: Point, b: Point, point: Point) =>
  (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);

function crossingKnots(rivals: Piece[], isChanged: Uint8Array): Knot[] {
  const culprits: Knot[] = [];
  for (let index = 0; index < rivals.length; index += 2) {
    const { from: a, to: b } = rivals[index];
    const { from: c, to: d } = rivals[index + 1];
    if (!(isChanged[a.index] | isChanged[b.index] | isChanged[c.index] | isChanged[d.index])) continue;
    if (sideOf(a, b, c) * sideOf(a, b, d) < 0 && sideOf(c, d, a) * sideOf(c, d, b) < 0)
      culprits.push(a, b, c, d);
  }
  return culprits;
}

/**
 * A knot can go if no other lies in the triangle that it makes with its neighbours: no piece can then enter the
 * triangle, so the short cut crosses none. Says whether any went.
 */
function dropSpareKnots(strands: Strand[]): boolean {
  const sorted = knotsOf(strands).sort((a, b) => a.x - b.x);
  sorted.forEach((knot, index) => (knot.index = index));
  const dropped = new Uint8Array(sorted.length);
  const keyOf = (a: Knot, b: Knot) => Math.min(a.index, b.index) * sorted.length + Math.max(a.index, b.index);
  const direct = new Set(
    strands.flatMap(({ knots }) => (knots.length === 2 ? keyOf(knots[0], knots[1]) : [])),
  );

  function isEmpty(a: Knot, b: Knot, c: Knot): boolean {
    const [minY, maxY] = [Math.min(a.y, b.y, c.y), Math.max(a.y, b.y, c.y)];
    const turn = Math.sign(sideOf(a, b, c));
    const last = Math.max(a.index, b.index, c.index);
    for (let index = Math.min(a.index, b.index, c.index) + 1; index < last; index++) {
      const knot = sorted[index];
      if (knot.y < minY || knot.y > maxY || dropped[index] || knot === a || knot === b || knot === c)
        continue;
      if (turn * sideOf(a, b, knot) >= 0 && turn * sideOf(b, c, knot) >= 0 && turn * sideOf(c, a, knot) >= 0)
        return false;
    }
    return true;
  }

  for (const strand of strands) {
    const { knots } = strand;
    const kept = [knots[0]];
    const fewest = knots[0] === knots[knots.length - 1] ? 4 : 2;
    for (let index = 1; index < knots.length - 1; index++) {
      const [before, knot, after] = [kept[kept.length - 1], knots[index], knots[index + 1]];
      const left = kept.length + knots.length - index - 1;
      const isNeeded = !knot.isSpare || left < fewest || (left === 2 && direct.has(keyOf(before, after)));
      if (isNeeded || !isEmpty(before, knot, after)) {
        kept.push(knot);
        continue;
      }
      dropped[knot.index] = 1;
      if (left === 2) direct.add(keyOf(before, after));
    }
    strand.knots = [...kept, knots[knots.length - 1]];
  }
  return dropped.includes(1);
}
