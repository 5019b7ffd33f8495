/**
 * What the annealing shows to the outside. This folder is written in the part of TypeScript that AssemblyScript
 * compiles: no closures, no destructuring and no `for…of`. As WebAssembly it is quick from its first move, whereas
 * V8 needs longer to optimise it than a metro's whole search takes. It also runs as it is, to the same result.
 *
 * Only numbers cross the border, so an object is a handle that the caller must not look into. Nothing is ever
 * freed, so a move must not allocate.
 */
import { Board, Pass, SAMPLES, Spot, Tie, Way, WayEnd } from "./board.js";
import { Change } from "./change.js";
import { type int, turnBetween } from "./grid.js";
import { Mover } from "./moves.js";
import { Route } from "./route.js";

export function newBoard(width: number, height: number, pull: number): Board {
  return new Board(width, height, pull);
}

export function addSpot(board: Board, x: number, y: number, interchange: int): Spot {
  const spot = new Spot();
  spot.x = x;
  spot.y = y;
  spot.interchange = interchange;
  board.spots.push(spot);
  return spot;
}

/** `addPoint` must follow for each of its points but the first. */
export function addWay(board: Board, from: Spot, to: Spot, points: int, isFocused: boolean): Way {
  const way = new Way(from, to, new Route(points), new Route(points), isFocused);
  way.route.startAt(from.x, from.y);
  board.ways.push(way);
  return way;
}

export function addPoint(way: Way, x: number, y: number): void {
  way.route.lineTo(x, y);
}

export function setWidths(way: Way, halfWidth: number, nameRoom: number, bendWeight: number): void {
  way.halfWidth = halfWidth;
  way.nameRoom = nameRoom;
  way.bendWeight = bendWeight;
}

export function setLengths(way: Way, length: number, levelLength: number): void {
  way.length = length;
  way.levelLength = levelLength;
}

/** A hop between two shares of the way's length, its heading on the ground, and the cost of turning it by 45°. */
export function addHop(way: Way, start: number, end: number, onGround: number, weight: number): void {
  for (let heading = 0; heading < 8; heading++) {
    const turn = turnBetween(heading, onGround);
    for (let sample = 0; sample <= SAMPLES; sample++) {
      const share = Math.max(0, Math.min(1, ((sample as number) / SAMPLES - start) / (end - start)));
      way.turned[heading * (SAMPLES + 1) + sample] += weight * turn * Math.sqrt(turn) * share;
    }
  }
}

/** A spot's ends must be added clockwise. `reach` is the track that belongs to the spot. */
export function addEnd(way: Way, isTo: boolean, reach: number): WayEnd {
  const end = isTo ? new WayEnd(way, way.to, way.from, reach) : new WayEnd(way, way.from, way.to, reach);
  if (isTo) way.atTo = end;
  else way.atFrom = end;
  const ends = end.spot.ends;
  end.before = ends.length > 0 ? ends[ends.length - 1] : end;
  ends.push(end);
  end.after = ends[0];
  end.before.after = end;
  end.after.before = end;
  return end;
}

export function addPass(from: WayEnd, to: WayEnd, weight: number): void {
  from.spot.passes.push(new Pass(from, to, weight));
}

export function addTie(from: Spot, to: Spot, dx: number, dy: number, slack: number, weight: number): void {
  const tie = new Tie(from, to, dx, dy, slack, weight);
  from.ties.push(tie);
  to.ties.push(tie);
}

export function newMover(board: Board, hasFocus: boolean): Mover {
  return new Mover(new Change(board), hasFocus);
}

export function run(mover: Mover, moves: int, temperature: number, seed: int): void {
  mover.run(moves, temperature, seed);
}

export function segmentsOf(way: Way): int {
  return way.route.count;
}

export function coordinateOf(way: Way, point: int, isY: boolean): number {
  return isY ? way.route.ys[point] : way.route.xs[point];
}
