/** In pixels or metres, with y growing downwards. Also serves as a vector. */
export interface Point {
  x: number;
  y: number;
}

/** Longitude and latitude, or Web Mercator metres if some node has |x| > 180 or |y| > 90. */
export type Position = [x: number, y: number];

const EARTH_RADIUS = 6378137;
const RADIANS = Math.PI / 180;
// The projection sends the poles to infinity.
const MAX_LATITUDE = 89.9999;

// Positions are read by index here: until the code is optimised, destructuring one makes four objects.
export function toMercator(position: Position): Position {
  const clamped = Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, position[1]));
  return [EARTH_RADIUS * position[0] * RADIANS, EARTH_RADIUS * Math.atanh(Math.sin(clamped * RADIANS))];
}

/** The longitude comes back between -180 and 180. */
export function fromMercator([x, y]: Position): Position {
  const longitude = x / EARTH_RADIUS / RADIANS;
  const wrapped = Math.abs(longitude) > 180 ? longitude - 360 * Math.round(longitude / 360) : longitude;
  return [wrapped, Math.atan(Math.sinh(y / EARTH_RADIUS)) / RADIANS];
}

/** One such position shows that all of its kind are in metres. */
export const isBeyondDegrees = (position: Position): boolean =>
  Math.abs(position[0]) > 180 || Math.abs(position[1]) > 90;

/** To about ten centimetres. */
export const roundDegrees = (degrees: number): number => Math.round(degrees * 1e6) / 1e6;

/**
 * The function that takes positions like these to Web Mercator metres. A place that lies across the 180th
 * meridian stays in one piece: its longitudes go on beyond it.
 */
function projectionFor(positions: Position[]): (position: Position) => Position {
  if (positions.some(isBeyondDegrees)) return (position) => position;
  const [reference] = positions.at(0) ?? [0];
  const nearest = (longitude: number) => longitude + 360 * Math.round((reference - longitude) / 360);
  const longitudes = positions.map((position) => nearest(position[0]));
  const west = longitudes.reduce((a, b) => Math.min(a, b), Infinity);
  const isOnePlace = longitudes.every((longitude) => longitude - west < 180);
  return isOnePlace ? (position) => toMercator([nearest(position[0]), position[1]]) : toMercator;
}

export const projectionOf = (network: { nodes: { position: Position }[] }) =>
  projectionFor(network.nodes.map(({ position }) => position));

/** Metres on the ground, with y growing southwards as in a picture. */
export interface Plane {
  toPoint: (position: Position) => Point;
  /** In degrees, whatever came in. */
  toPosition: (point: Point) => Position;
}

/** Web Mercator, so that angles are those of the map, scaled to be true at the mean latitude of `positions`. */
export function planeAround(positions: Position[]): Plane {
  const project = projectionFor(positions);
  const north = positions.reduce((sum, position) => sum + project(position)[1], 0) / positions.length;
  const scale = 1 / Math.cosh(north / EARTH_RADIUS);
  return {
    toPoint(position) {
      const projected = project(position);
      return { x: projected[0] * scale, y: -projected[1] * scale };
    },
    toPosition({ x, y }) {
      const [longitude, latitude] = fromMercator([x / scale, -y / scale]);
      return [roundDegrees(longitude), roundDegrees(latitude)];
    },
  };
}
