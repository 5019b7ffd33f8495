// The inner loops: 16 entries at a time, as bytes that saturate at 255.
import {
  digitAt,
  LANE_COSTS,
  MAX_TILE,
  plan,
  StepPlan,
  tilePart,
  WINDOW_BYTES,
  WINDOW_ROW,
  WINDOWS,
} from "./stepPlan";

/** -1 if the tile that reads from this index lies past the stored half, and so is read backwards; else 0. */
function directionOf(step: StepPlan, index: i64): i32 {
  return i32((step.sourceStored - index - step.tileSpan) >> 63);
}

/** The 16 cells from `index + offset` on are at this address plus `offset ^ direction`. */
function addressOf(step: StepPlan, index: i64, direction: i32): usize {
  return step.source + usize(direction ? step.sourceSize - index - 15 : index);
}

function bestOf(top: v128, topCost: v128, bottom: v128, bottomCost: v128): v128 {
  return i8x16.min_u(i8x16.add_sat_u(top, topCost), i8x16.add_sat_u(bottom, bottomCost));
}

function loadRun(address: usize, offset: i32, direction: i32, lanes: v128, mayMirror: bool): v128 {
  return mayMirror
    ? i8x16.swizzle(v128.load(address + (offset ^ direction)), lanes)
    : v128.load(address + offset);
}

/** A tile of lines that started before the ending one: its sources are contiguous, and its costs all alike. */
function fillRun(step: StepPlan, index: i64, costs: i32, target: usize, least: v128, mayMirror: bool): v128 {
  const topDirection = directionOf(step, index);
  const bottomDirection = directionOf(step, index + step.endingStride);
  const top = addressOf(step, index, topDirection);
  const bottom = addressOf(step, index + step.endingStride, bottomDirection);
  const inOrder = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const topLanes = v128.xor(inOrder, i8x16.splat(i8(topDirection & 15)));
  const bottomLanes = v128.xor(inOrder, i8x16.splat(i8(bottomDirection & 15)));
  const topCost = i8x16.splat(i8(min(costs & 255, (costs >> 8) & 255)));
  const bottomCost = i8x16.splat(i8(min((costs >> 16) & 255, costs >> 24)));
  const drop = i8x16.splat(i8(step.drop));
  // The last vector overlaps the one before it, so that nothing is written past the tile.
  for (let next = 0, last = step.tileSize - 16; next < last + 16; next += 16) {
    const at = min(next, last);
    const fromTop = inline.always(loadRun(top, at, topDirection, topLanes, mayMirror));
    const fromBottom = inline.always(loadRun(bottom, at, bottomDirection, bottomLanes, mayMirror));
    const best = i8x16.sub(inline.always(bestOf(fromTop, topCost, fromBottom, bottomCost)), drop);
    v128.store(target + at, best);
    least = i8x16.min_u(least, best);
  }
  return least;
}

function loadWindow(address: usize, window: usize, direction: i32, reversal: v128): v128 {
  const cells = v128.load(address + (load<i32>(window, 16) ^ direction));
  return i8x16.swizzle(cells, v128.xor(v128.load(window), reversal));
}

/** Any other tile: each vector is gathered from windows of the source, and each lane has its own costs. */
function fillGathered(
  step: StepPlan,
  index: i64,
  costs: i32,
  target: usize,
  least: v128,
  windows: i32,
): v128 {
  const topDirection = directionOf(step, index);
  const bottomDirection = directionOf(step, index + step.endingStride);
  const top = addressOf(step, index, topDirection);
  const bottom = addressOf(step, index + step.endingStride, bottomDirection);
  const topReversal = i8x16.splat(i8(topDirection & 15));
  const bottomReversal = i8x16.splat(i8(bottomDirection & 15));
  const cost0 = i8x16.splat(i8(costs));
  const cost1 = i8x16.splat(i8(costs >> 8));
  const cost2 = i8x16.splat(i8(costs >> 16));
  const cost3 = i8x16.splat(i8(costs >> 24));
  const drop = i8x16.splat(i8(step.drop));
  let window = WINDOWS;
  for (
    let next = 0, last = max(0, step.tileSize - 16);
    next < last + 16;
    next += 16, window += WINDOW_BYTES
  ) {
    const at = min(next, last);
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
    const topCost = i8x16.min_u(
      i8x16.add(cost0, v128.load(at, LANE_COSTS)),
      i8x16.add(cost1, v128.load(at, LANE_COSTS + MAX_TILE)),
    );
    const bottomCost = i8x16.min_u(
      i8x16.add(cost2, v128.load(at, LANE_COSTS + 2 * MAX_TILE)),
      i8x16.add(cost3, v128.load(at, LANE_COSTS + 3 * MAX_TILE)),
    );
    const best = i8x16.sub(inline.always(bestOf(fromTop, topCost, fromBottom, bottomCost)), drop);
    v128.store(target + at, best);
    least = i8x16.min_u(least, best);
  }
  return least;
}

/** Fills the stored tiles of one block, and returns `least` lowered, lane by lane, by what it wrote. */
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
  const windows = step.windows;
  for (let tile = 0, target = step.target + usize(first); tile < tiles; tile++, target += tileSize) {
    const index = blockIndex + tilePart(tile).source;
    const costs = blockCosts + tilePart(tile).costs;
    if (windows > 0) {
      least = inline.always(fillGathered(step, index, costs, target, least, windows));
    } else if (directionOf(step, index + step.endingStride)) {
      least = inline.always(fillRun(step, index, costs, target, least, true));
    } else {
      least = inline.always(fillRun(step, index, costs, target, least, false));
    }
  }
  return least;
}
