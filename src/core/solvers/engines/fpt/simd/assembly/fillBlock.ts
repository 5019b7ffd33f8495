// The inner loops: 16 entries at a time, as bytes that saturate at 255. They test at the bottom, because V8
// hoists what is constant only out of a loop that is sure to run.
import { digitAt, LANE_COSTS, MAX_TILE, plan, tilePart, WINDOW_BYTES, WINDOW_ROW, WINDOWS } from "./stepPlan";

/** -1 if the tile that reads from this index lies past the stored half, and so is read backwards; else 0. */
function directionOf(index: i64): i32 {
  return i32((plan().sourceStored - index - plan().tileSpan) >> 63);
}

/** The 16 cells from `index + offset` on are at this address plus `offset ^ direction`. */
function addressOf(index: i64, direction: i32): usize {
  return plan().source + usize(direction ? plan().sourceSize - index - 15 : index);
}

/** A tile of lines that started before the ending one: its sources are contiguous, and its costs all alike. */
function fillRun(index: i64, costs: i32, target: usize, least: v128): v128 {
  const topDirection = directionOf(index);
  const bottomDirection = directionOf(index + plan().endingStride);
  const inOrder = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const topLanes = v128.xor(inOrder, i8x16.splat(i8(topDirection & 15)));
  const bottomLanes = v128.xor(inOrder, i8x16.splat(i8(bottomDirection & 15)));
  const topCost = i8x16.splat(i8(min(costs & 255, (costs >> 8) & 255)));
  const bottomCost = i8x16.splat(i8(min((costs >> 16) & 255, costs >> 24)));
  const drop = i8x16.splat(i8(plan().drop));
  const topSign = topDirection | 1;
  const bottomSign = bottomDirection | 1;
  const end = target + plan().tileSize;
  let top = addressOf(index, topDirection) + topDirection;
  let bottom = addressOf(index + plan().endingStride, bottomDirection) + bottomDirection;
  // Two vectors a round. The second round overlaps the first, so that nothing is written past the tile.
  let advance = ((plan().tileSize - 1) & 31) + 1;
  do {
    const first = i8x16.min_u(
      i8x16.add_sat_u(i8x16.swizzle(v128.load(top), topLanes), topCost),
      i8x16.add_sat_u(i8x16.swizzle(v128.load(bottom), bottomLanes), bottomCost),
    );
    const second = i8x16.min_u(
      i8x16.add_sat_u(i8x16.swizzle(v128.load(top + 16 * topSign), topLanes), topCost),
      i8x16.add_sat_u(i8x16.swizzle(v128.load(bottom + 16 * bottomSign), bottomLanes), bottomCost),
    );
    v128.store(target, i8x16.sub(first, drop));
    v128.store(target, i8x16.sub(second, drop), 16);
    least = i8x16.min_u(least, i8x16.min_u(first, second));
    top += advance * topSign;
    bottom += advance * bottomSign;
    target += advance;
    advance = 32;
  } while (target < end);
  return least;
}

function loadWindow(address: usize, window: usize, direction: i32, reversal: v128): v128 {
  const cells = v128.load(address + (load<i32>(window, 16) ^ direction));
  return i8x16.swizzle(cells, v128.xor(v128.load(window), reversal));
}

/** Any other tile: each vector is gathered from windows of the source, and each lane has its own costs. */
function fillGathered(index: i64, costs: i32, target: usize, least: v128): v128 {
  const topDirection = directionOf(index);
  const bottomDirection = directionOf(index + plan().endingStride);
  const top = addressOf(index, topDirection);
  const bottom = addressOf(index + plan().endingStride, bottomDirection);
  const topReversal = i8x16.splat(i8(topDirection & 15));
  const bottomReversal = i8x16.splat(i8(bottomDirection & 15));
  const cost0 = i8x16.splat(i8(costs));
  const cost1 = i8x16.splat(i8(costs >> 8));
  const cost2 = i8x16.splat(i8(costs >> 16));
  const cost3 = i8x16.splat(i8(costs >> 24));
  const drop = i8x16.splat(i8(plan().drop));
  const windows = plan().windows;
  const last = max(0, plan().tileSize - 16);
  let window = WINDOWS;
  let next = 0;
  do {
    // The last vector overlaps the one before it.
    const at = min(next, last);
    const topCost = i8x16.min_u(
      i8x16.add(cost0, v128.load(at, LANE_COSTS)),
      i8x16.add(cost1, v128.load(at, LANE_COSTS + MAX_TILE)),
    );
    const bottomCost = i8x16.min_u(
      i8x16.add(cost2, v128.load(at, LANE_COSTS + 2 * MAX_TILE)),
      i8x16.add(cost3, v128.load(at, LANE_COSTS + 3 * MAX_TILE)),
    );
    let fromTop = inline.always(loadWindow(top, window, topDirection, topReversal));
    let fromBottom = inline.always(loadWindow(bottom, window, bottomDirection, bottomReversal));
    for (let more = 1; more < windows; more++) {
      const other = window + more * WINDOW_ROW;
      fromTop = v128.or(fromTop, inline.always(loadWindow(top, other, topDirection, topReversal)));
      fromBottom = v128.or(
        fromBottom,
        inline.always(loadWindow(bottom, other, bottomDirection, bottomReversal)),
      );
    }
    const best = i8x16.min_u(i8x16.add_sat_u(fromTop, topCost), i8x16.add_sat_u(fromBottom, bottomCost));
    v128.store(target + at, i8x16.sub(best, drop));
    least = i8x16.min_u(least, best);
    next += 16;
    window += WINDOW_BYTES;
  } while (next < last + 16);
  return least;
}

/** Fills the stored tiles of one block, and returns `least` lowered, lane by lane, by their costs before the drop. */
export function fillBlock(block: u32, least: v128): v128 {
  const step = plan();
  const tileSize = step.tileSize;
  const first = i64(block) * tileSize * step.tiles;
  if (first >= step.targetStored) return least;
  const tiles = i32(min<i64>(step.tiles, (step.targetStored - first + tileSize - 1) / tileSize));
  let blockIndex: i64 = 0;
  let blockCosts = step.base;
  for (let at = step.firstBlockDigit; block > 0; at++) {
    const digit = digitAt(at);
    const value = block % digit.radix;
    block /= digit.radix;
    blockIndex += digit.stride * value;
    blockCosts += digit.slope * value;
  }
  for (let tile = 0, target = step.target + usize(first); tile < tiles; tile++, target += tileSize) {
    const index = blockIndex + tilePart(tile).source;
    const costs = blockCosts + tilePart(tile).costs;
    if (step.windows == 0) least = fillRun(index, costs, target, least);
    else least = fillGathered(index, costs, target, least);
  }
  return least;
}
