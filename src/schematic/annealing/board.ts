/** The skeleton as the search sees it: spots on a grid, and ways between them that each have a route. */
import { type int, opposite } from "./grid.js";
import type { Route } from "./route.js";

export class Spot {
  x: number = NaN;
  y: number = NaN;
  /** Before the change under way. */
  oldX: number = NaN;
  oldY: number = NaN;
  /** Clockwise. */
  readonly ends: WayEnd[] = [];
  readonly passes: Pass[] = [];
  readonly ties: Tie[] = [];
  /** The number of the interchange whose station, crossing or junction it is, or -1. */
  interchange: int = -1;
  cost: number = NaN;
  /** The numbers of the last changes that affected it, that shifted it, and that had to leave it in place. */
  touchedBy: int = 0;
  shiftedBy: int = 0;
  pinnedBy: int = 0;
}

export class WayEnd {
  /** Away from the spot. NaN while the way is being laid anew. */
  heading: number = NaN;
  /** Its neighbours around the spot, clockwise. */
  before!: WayEnd;
  after!: WayEnd;

  constructor(
    readonly way: Way,
    readonly spot: Spot,
    readonly far: Spot,
    /** The track that belongs to the spot. */
    readonly reach: number,
  ) {}
}

/** Two ends between which lines run, and how much a bend there weighs. */
export class Pass {
  constructor(
    readonly from: WayEnd,
    readonly to: WayEnd,
    readonly weight: number,
  ) {}
}

/** Two spots that belong at an offset from each other, give or take `slack`. */
export class Tie {
  constructor(
    readonly from: Spot,
    readonly to: Spot,
    readonly dx: number,
    readonly dy: number,
    readonly slack: number,
    readonly weight: number,
  ) {}
}

export const SAMPLES = 16;

export class Way {
  atFrom!: WayEnd;
  atTo!: WayEnd;
  /** In the change under way: it moves as a whole; it has a trial route with the same headings. */
  isCarried: boolean = false;
  isStretched: boolean = false;
  halfWidth: number = 0;
  bendWeight: number = 0;
  /** What its stops need, and what they need on the level. */
  length: number = 0;
  levelLength: number = 0;
  /** For each heading and each of `SAMPLES` + 1 places along it, the cost of turning the hops up to there. */
  readonly turned: Float64Array = new Float64Array(8 * (SAMPLES + 1));
  /** How much more clearance its names would like. */
  nameRoom: number = 0;
  /** What its nearness to others cost when last looked at. */
  trouble: number = NaN;
  /** The numbers of the last change that affected it, and of the last search that met it. */
  touchedBy: int = 0;
  seenBy: int = 0;

  constructor(
    readonly from: Spot,
    readonly to: Spot,
    public route: Route,
    /** The route that it would have after the change under way. */
    public trial: Route,
    readonly isFocused: boolean,
  ) {}

  turnEnds(route: Route): void {
    this.atFrom.heading = route.headings[0];
    this.atTo.heading = opposite(route.headings[route.count - 1]);
  }
}

export class Board {
  readonly spots: Spot[] = [];
  readonly ways: Way[] = [];

  /** The sheet lies around the origin. The map should stay on it, so that long branches are folded in. */
  constructor(
    readonly width: number,
    readonly height: number,
    /** Draws the termini towards its left and right edges, or if negative, towards the top and bottom. */
    readonly pull: number,
  ) {}
}
