import RBush from "rbush";
import { boldTextWidth, textWidth } from "../../src/text/measure.js";
import { numbersOf, strokesOf } from "./readSvg.js";

/** The corners of a rectangle, after the rotation that its element asks for. */
function cornersOf(element, left, top, width, height) {
  const [angle, x0, y0] = element
    .getAttribute("transform")
    ?.match(/-?[\d.]+/g)
    .map(Number) ?? [0, 0, 0];
  const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  const corners = [
    [left, top],
    [left + width, top],
    [left + width, top + height],
    [left, top + height],
  ];
  return corners.map(([x, y]) => [
    x0 + (x - x0) * cos - (y - y0) * sin,
    y0 + (x - x0) * sin + (y - y0) * cos,
  ]);
}

/** Two convex polygons, or segments, overlap unless one of their edges parts them. */
function overlap(first, second) {
  return [first, second].every((polygon) =>
    polygon.every(([x, y], index) => {
      const [nextX, nextY] = polygon[(index + 1) % polygon.length];
      const [a, b] = [first, second].map((shape) =>
        shape.map((p) => p[0] * (nextY - y) - p[1] * (nextX - x)),
      );
      return Math.max(...a) >= Math.min(...b) && Math.max(...b) >= Math.min(...a);
    }),
  );
}

/** A polygon or a segment, with the rectangle around it. */
function shapeOf(owner, corners) {
  const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  return {
    owner,
    corners,
    minX: Math.min(...xs),
    minY: Math.min(...ys),
    maxX: Math.max(...xs),
    maxY: Math.max(...ys),
  };
}

function rowsOf(label, defaultSize) {
  const size = Number(label.getAttribute("font-size") ?? defaultSize);
  const spans = Array.from(label.getElementsByTagName("tspan"));
  return (spans.length > 0 ? spans : [label]).map((row) => {
    const [x, baseline] = numbersOf(row, "x", "y");
    const width = (label.hasAttribute("font-weight") ? boldTextWidth : textWidth)(
      row.textContent.trim(),
      size,
    );
    const anchor = row.getAttribute("text-anchor") || label.getAttribute("text-anchor");
    const fromStart = { middle: width / 2, end: width }[anchor] ?? 0;
    const shift = row.getAttribute("direction") === "rtl" ? width - fromStart : fromStart;
    return { owner: label, corners: cornersOf(label, x - shift, baseline - 0.72 * size, width, 0.85 * size) };
  });
}

/** Each name or badge that leaves the page, or lies on a line or on another one. */
export function labelFaults(picture) {
  const [, , width, height] = picture.root.getAttribute("viewBox").split(" ").map(Number);
  const [fontSize] = numbersOf(picture.root, "font-size");
  const group = (id) => picture.having("id").find((element) => element.getAttribute("id") === id);
  const [dx, dy] = group("map").getAttribute("transform").match(/-?\d+/g).map(Number);
  const badges = Array.from(group("badges")?.getElementsByTagName("rect") ?? []).map((plate) => {
    const [x, y, plateWidth, plateHeight] = numbersOf(plate, "x", "y", "width", "height");
    return {
      owner: plate.parentNode,
      corners: cornersOf(plate, x + 1, y + 1, plateWidth - 2, plateHeight - 2),
    };
  });
  const boxes = [
    ...picture.having("data-label-for").flatMap((label) => rowsOf(label, fontSize)),
    ...badges,
  ].map(({ owner, corners }) => shapeOf(owner, corners));
  const segments = strokesOf(picture).flatMap(({ id, runs }) =>
    runs.flatMap((run) => run.slice(1).map((to, index) => shapeOf(id, [run[index], to]))),
  );
  const index = new RBush().load(segments);
  return boxes.flatMap((box, at) => {
    const { owner, corners, minX, minY, maxX, maxY } = box;
    const isCut = minX + dx < 0 || minY + dy < 0 || maxX + dx > width || maxY + dy > height;
    const isNear = (other) =>
      other.maxX >= minX && other.minX <= maxX && other.maxY >= minY && other.minY <= maxY;
    const rivals = boxes
      .slice(0, at)
      .filter((other) => other.owner !== owner && isNear(other) && overlap(corners, other.corners));
    const lines = index.search(box).filter((segment) => overlap(corners, segment.corners));
    return [
      ...(isCut ? ["the edge"] : []),
      ...rivals.map((other) => other.owner.textContent),
      ...new Set(lines.map((segment) => `line ${segment.owner}`).sort()),
    ].map((what) => `${owner.textContent} lies on ${what}`);
  });
}
