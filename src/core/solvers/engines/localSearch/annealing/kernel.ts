/**
 * What local search shows to the outside. This folder is written in the part of TypeScript that AssemblyScript
 * compiles: no closures, no destructuring and no `for…of`. As WebAssembly it is quick from its first move. It also runs
 * as it is, to the same result. Only numbers cross the border, so an object is a handle that the caller must not look into.
 */
import { Dice, fractions, type int, ints } from "./numbers.js";
import { Exit, Row } from "./rows.js";
import { Search } from "./search.js";

/** The seed must not be 0. */
export function newSearch(mostLines: int, penalty: number, seed: int): Search {
  return new Search(mostLines, penalty, new Dice(seed));
}

export function newRow(lines: int): Row {
  return new Row(lines);
}

/** From left to right. */
export function addItem(search: Search, row: Row, item: int, size: number, isEnd: boolean): void {
  row.kept[row.count] = row.best[row.count] = item;
  row.insert(item, row.count);
  row.sizes[item] = size;
  search.spots.push(row);
  if (!isEnd) return;
  let ends = row.ends;
  if (!ends) row.ends = ends = ints(row.width);
  ends[item] = 1;
}

export function setPrice(row: Row, isNextTo: boolean, at: int, price: number): void {
  let prices = isNextTo ? row.nextTo : row.passing;
  if (!prices) prices = fractions(row.width * row.width).fill(0);
  if (isNextTo) row.nextTo = prices;
  else row.passing = prices;
  prices[at] = price;
}

export function addLink(near: Row, far: Row, mirrored: boolean, swap: number, separation: number): Exit {
  const exit = new Exit(near, far, mirrored, swap, separation);
  const reverse = new Exit(far, near, mirrored, swap, separation);
  exit.reverse = reverse;
  reverse.reverse = exit;
  near.exits.push(exit);
  far.exits.push(reverse);
  return exit;
}

export function share(exit: Exit, nearItem: int, farItem: int, isRigid: boolean): void {
  const reverse = exit.reverse;
  if (!reverse) return;
  exit.across[nearItem] = farItem;
  reverse.across[farItem] = nearItem;
  exit.rigid[nearItem] = reverse.rigid[farItem] = isRigid ? 1 : 0;
}

/** Once all its lines are shared. */
export function countLink(exit: Exit): void {
  exit.recount();
  exit.keep();
}

export function reroute(search: Search, row: Row, round: int): int {
  return search.reroute(row, round);
}

export function anneal(search: Search, work: number, temperature: number): int {
  return search.anneal(work, temperature);
}

/** Of the best arrangement over the first. */
export function gainOf(search: Search): number {
  return -search.leastCost;
}

export function itemAt(row: Row, place: int, inBest: boolean): int {
  return inBest ? row.best[place] : row.kept[place];
}
