/** Finds inequalities that every arrangement keeps and a fractional solution violates. Values are by literal. */
import {
  beside,
  leftOf,
  not,
  type Program,
  rightBefore,
  type Rows,
  type StretchVariables,
} from "./program.js";

/** A row that is violated by less is not worth its time. */
export const VIOLATION = 0.03;
/** A stretch whose values have moved by less is passed over, and one that is nearer to whole gets only basic rows. */
const NOTABLE = 0.1;

/**
 * Two lines swap if their order changes, and separate if their being neighbours does. And if just one of the two
 * changes, they do at least one.
 */
export function addLinkRows({ transits }: Program, values: Float32Array, rows: Rows): void {
  for (const { near, far, swaps, separates } of transits) {
    const turn = values[leftOf(near)] - values[leftOf(far)];
    if (Math.abs(turn) > values[swaps] + VIOLATION)
      rows.add(2, [not(swaps), leftOf(turn > 0 ? near : far), not(leftOf(turn > 0 ? far : near))]);
    const parting = values[beside(near)] - values[beside(far)];
    if (Math.abs(parting) > values[separates] + VIOLATION)
      rows.add(2, [not(separates), beside(parting > 0 ? near : far), not(beside(parting > 0 ? far : near))]);
    const twist =
      turn -
      values[rightBefore(near)] +
      values[rightBefore(near ^ 1)] +
      values[rightBefore(far)] -
      values[rightBefore(far ^ 1)];
    if (Math.abs(twist) <= values[swaps] + values[separates] + VIOLATION) continue;
    const ways = twist > 0 ? [near, far ^ 1] : [near ^ 1, far];
    const eitherOr = ways.flatMap((way) => [leftOf(way), not(rightBefore(way)), rightBefore(way ^ 1)]);
    rows.add(5, [not(swaps), not(separates), ...eitherOr]);
  }
}

/**
 * Of these statements about any lines of a stretch, at most so many hold. "a<b" has a left of b, "ab" has it right
 * before b, "|a" has it first and "a|" last. They are faces of the convex hull of the orders, and were chosen for the
 * multipliers that they get on real networks. Each also holds in the mirror.
 */
type Inequality = [statements: string, most: number, leastLines?: number];

const BASIC: Inequality[] = [
  ["ab b<a", 1],
  ["|a b<a", 1],
  ["|a b| ab b<a b<a", 2, 3],
  ["ab b<a a<c c<b", 2],
];
const FURTHER: Inequality[] = [
  ["|a |b a<b ba c<a", 2],
  ["|a a<b ba b<c c<a c<a ac", 3],
  ["|a b<a ab c<a ac", 2],
  ["|a |b c| c<a c<b", 2],
  ["|a |a |b |b ab ba c<a c<b", 3],
  ["a<b ba b<c ca cb", 2],
  ["a<b a<b ba b<c b<c c<a c<a ac cb", 4],
  ["|a b| ba b<c c<a", 2],
  ["ab b<c c<a ac cb a<d d<b", 3],
  ["a<b ba a<c ca b<d c<d d<a d<a ad", 4],
  ["|a |b a<b ba b<c ca cb c<d d<a d<b", 4],
  ["|a |b ab ba |c ac bc ca cb d<a", 3],
  ["|a |b a<b ba |c a<c ca d<a", 3],
  ["ab ba c<a c<b ac ac bc bc a<d b<d d<c d<c", 5],
  ["|a |a b<a ab c<a ac d<a ad", 3],
  ["|a |b a<b ba a<c ca c<d d<a d<a ad", 4],
  ["|a |b a<b ba |c b<c cb d<a", 3],
  ["|a b| ba |c bc b<d d<a d<c", 3],
  ["|a |b a<b c<a cb d<a db", 3],
  ["|a |b a<b ba |c c<b bc b<d d<a d<c", 4],
  ["|a a<b ba a<c ca b<d c<d d<a d<a d<a ad ad", 5],
  ["|a a<b ba b<c ca cb c<d d<a d<a ad", 4],
  ["|a a<b ba c<a bc d<a bd", 3],
];

/** The kinds of statements. */
const [LEFT, RIGHT_BEFORE, FIRST, LAST] = [0, 1, 2, 3];

interface Pattern {
  most: number;
  leastLines: number;
  /** By the last letter in them: the statements, each as its kind and two letters. */
  levels: Int32Array[];
  length: number;
  /** Few lines are neighbours or outermost. Of several such statements, each must have some value for a row to be found. */
  isSparse: boolean;
}

function patternsOf([text, most, leastLines = 0]: Inequality): Pattern[] {
  const statements = text.split(" ").map((word) => {
    const [a, b = a] = Array.from(word.replace(/[<|]/, ""), (letter) => "abcd".indexOf(letter));
    const kind = word.includes("<") ? LEFT : [RIGHT_BEFORE, FIRST, LAST][word.indexOf("|") + 1];
    return [kind, a, b];
  });
  const mirrored = statements.map(([kind, a, b]) => [kind < FIRST ? kind : kind ^ 1, b, a]);
  const letters = 1 + Math.max(...statements.flatMap(([, a, b]) => [a, b]));
  const seldom = statements.filter(([kind]) => kind !== LEFT).length;
  return (text.includes("|") || seldom > 1 ? [statements, mirrored] : [statements]).map((own) => ({
    most,
    leastLines: Math.max(leastLines, letters),
    levels: Array.from({ length: letters }, (_, letter) =>
      Int32Array.from(
        own
          .filter(([, a, b]) => Math.max(a, b) === letter)
          .sort(([a], [b]) => b - a)
          .flat(),
      ),
    ),
    length: own.length,
    isSparse: seldom > 1,
  }));
}

const BASIC_PATTERNS = BASIC.flatMap(patternsOf);
export const FURTHER_PATTERNS = FURTHER.flatMap(patternsOf);

/** Matches patterns on one stretch. */
export class OrderRows {
  private readonly count: number;
  /** Both at `(kind * count + a) * count + b`. */
  private readonly literals: Int32Array;
  private readonly values: Float32Array;
  /** By letter. */
  private readonly items = new Int32Array(4);
  private readonly bestItems = new Int32Array(4);
  private leastLoss = 0;

  constructor({ count, ways, first, last }: StretchVariables) {
    this.count = count;
    const ofItem = (own: number[]) => ways.map((_, at) => own[at % count]);
    this.literals = Int32Array.from([
      ...ways.map(leftOf),
      ...ways.map(rightBefore),
      ...ofItem(first),
      ...ofItem(last),
    ]);
    this.values = new Float32Array(this.literals.length);
  }

  /** For each pattern and each choice of its first two lines, adds the row that is violated most. */
  add(further: Pattern[], values: Float32Array, before: Float32Array | undefined, rows: Rows): void {
    const { literals } = this;
    let change = before ? 0 : 1;
    let fraction = 0;
    for (let at = 0; at < literals.length; at++) {
      const value = (this.values[at] = values[literals[at]]);
      fraction = Math.max(fraction, value * (1 - value));
      if (before) change = Math.max(change, Math.abs(value - before[literals[at]]));
    }
    if (change < NOTABLE) return;
    for (const pattern of fraction > NOTABLE ? [...BASIC_PATTERNS, ...further] : BASIC_PATTERNS) {
      this.leastLoss = pattern.length - pattern.most - VIOLATION * (pattern.isSparse ? 2 : 1);
      if (this.count >= pattern.leastLines) this.match(pattern, 0, 0, rows);
    }
  }

  /** `loss` is how far the statements about the earlier letters fall short of being true. */
  private match(pattern: Pattern, letter: number, loss: number, rows: Rows): void {
    const { count, items, values } = this;
    const level = pattern.levels[letter];
    const allowed = this.leastLoss;
    next: for (let item = 0; item < count; item++) {
      for (let earlier = 0; earlier < letter; earlier++) if (items[earlier] === item) continue next;
      items[letter] = item;
      let own = loss;
      for (let at = 0; at < level.length; at += 3) {
        const value = values[(level[at] * count + items[level[at + 1]]) * count + items[level[at + 2]]];
        own += 1 - value;
        if (pattern.isSparse && level[at] !== LEFT && value < VIOLATION) continue next;
      }
      if (own >= this.leastLoss) continue;
      if (letter + 1 < pattern.levels.length) this.match(pattern, letter + 1, own, rows);
      else {
        this.leastLoss = own;
        for (let at = 0; at <= letter; at++) this.bestItems[at] = items[at];
      }
      if (letter !== 1 || this.leastLoss === allowed) continue;
      this.leastLoss = allowed;
      rows.add(pattern.most, this.bestRow(pattern));
    }
  }

  private bestRow({ levels }: Pattern): number[] {
    const { count, bestItems, literals } = this;
    const row: number[] = [];
    for (const level of levels)
      for (let at = 0; at < level.length; at += 3)
        row.push(literals[(level[at] * count + bestItems[level[at + 1]]) * count + bestItems[level[at + 2]]]);
    return row;
  }
}
