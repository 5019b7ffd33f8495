import type { Network, Position } from "./instance.js";

const EARTH_RADIUS = 6378137;
const RADIANS = Math.PI / 180;
// The projection sends the poles to infinity.
const MAX_LATITUDE = 89.9999;

export function toMercator([longitude, latitude]: Position): Position {
  const clamped = Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, latitude));
  return [EARTH_RADIUS * longitude * RADIANS, EARTH_RADIUS * Math.atanh(Math.sin(clamped * RADIANS))];
}

/** One such position shows that all of its kind are in metres. */
export const isBeyondDegrees = ([x, y]: Position): boolean => Math.abs(x) > 180 || Math.abs(y) > 90;

/** The function that takes this network's positions to Web Mercator metres. */
export function projectionOf(network: Network): (position: Position) => Position {
  const inMetres = network.nodes.some(({ position }) => isBeyondDegrees(position));
  return inMetres ? (position) => position : toMercator;
}
