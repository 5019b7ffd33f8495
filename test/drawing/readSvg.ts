import { DOMParser } from "@xmldom/xmldom";

/** Parses strictly, and gives every element that has an attribute. */
export function readSvg(svg) {
  const onError = (level, message) => {
    if (level !== "warning") throw new Error(message);
  };
  const root = new DOMParser({ onError }).parseFromString(svg, "image/svg+xml").documentElement;
  const elements = [root, ...Array.from(root.getElementsByTagName("*"))];
  return { root, elements, having: (name) => elements.filter((element) => element.hasAttribute(name)) };
}

export const numbersOf = (element, ...names) => names.map((name) => Number(element.getAttribute(name)));

/** Path data as polylines, one for each subpath. */
export function flatten(data) {
  const runs = [];
  for (const [, command, numbers] of data.matchAll(/([A-Z])([^A-Z]*)/g)) {
    const values = numbers.trim().split(" ").map(Number);
    if (!"MLC".includes(command) || !values.every(Number.isFinite)) throw new Error(`${command}${numbers}`);
    if (command === "M") runs.push([]);
    const run = runs.at(-1);
    if (command !== "C") {
      run.push(values);
      continue;
    }
    const controls = [run.at(-1), values.slice(0, 2), values.slice(2, 4), values.slice(4)];
    for (let step = 1; step <= 16; step++) {
      const t = step / 16;
      const weights = [(1 - t) ** 3, 3 * (1 - t) ** 2 * t, 3 * (1 - t) * t ** 2, t ** 3];
      run.push([0, 1].map((axis) => controls.reduce((sum, point, i) => sum + weights[i] * point[axis], 0)));
    }
  }
  return runs;
}

export function strokesOf(picture) {
  return picture.having("data-line").map((path) => ({
    id: path.getAttribute("data-line"),
    runs: flatten(path.getAttribute("d")),
  }));
}

/** Every point at which the strokes of two different lines cross, found from the path data alone. */
export function drawnCrossings(picture) {
  const segments = strokesOf(picture).flatMap(({ id, runs }, line) => {
    // A hair's shift, different for each line, keeps crossings off the polylines' corners.
    const shifted = ([x, y]) => [x + Math.sin(line + 1) * 1e-4, y + Math.cos(3 * line) * 1e-4];
    return runs.flatMap((run) =>
      run.slice(1).map((to, index) => {
        const [a, b] = [shifted(run[index]), shifted(to)].sort((p, q) => p[0] - q[0]);
        return { id, a, b };
      }),
    );
  });
  segments.sort((first, second) => first.a[0] - second.a[0]);
  const side = (a, b, p) => (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
  const crossings = [];
  segments.forEach(({ id, a, b }, index) => {
    for (let next = index + 1; next < segments.length && segments[next].a[0] <= b[0]; next++) {
      const other = segments[next];
      if (other.id === id || side(a, b, other.a) * side(a, b, other.b) >= 0) continue;
      const [before, after] = [side(other.a, other.b, a), side(other.a, other.b, b)];
      if (before * after >= 0) continue;
      const share = before / (before - after);
      crossings.push({
        lines: [id, other.id],
        at: a.map((value, axis) => value + share * (b[axis] - value)),
      });
    }
  });
  return crossings;
}

function distanceToSegment([x, y], [ax, ay], [bx, by]) {
  const [dx, dy] = [bx - ax, by - ay];
  const share = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(ax + share * dx - x, ay + share * dy - y);
}

/** The ids of the lines whose paint a station's mark overlaps, outline included, in sorted order. */
export function linesTouching(picture, mark) {
  const [outline] = numbersOf(mark, "stroke-width");
  const parts = mark.tagName === "g" ? Array.from(mark.childNodes) : [mark];
  // Each part as discs along its middle.
  const discs = parts.flatMap((part) => {
    const steps = Array.from({ length: 101 }, (_, step) => step / 100);
    if (part.tagName === "path") {
      const [[[x0, y0], [x1, y1]]] = flatten(part.getAttribute("d"));
      return steps.map((share) => ({ at: [x0 + share * (x1 - x0), y0 + share * (y1 - y0)], radius: 0 }));
    }
    const [x, y, width, height] = numbersOf(part, "x", "y", "width", "height");
    const angle = (Number(part.getAttribute("transform")?.match(/-?[\d.]+/)[0] ?? 0) * Math.PI) / 180;
    return steps.map((share) => {
      const along = (share - 0.5) * (height - width);
      const at = [x + width / 2 - along * Math.sin(angle), y + height / 2 + along * Math.cos(angle)];
      return { at, radius: (width + outline) / 2 };
    });
  });
  const [first, last] = [discs[0].at, discs.at(-1).at];
  const paths = picture.having("data-line");
  const touching = strokesOf(picture).filter(({ runs }, line) => {
    const half = numbersOf(paths[line], "stroke-width")[0] / 2;
    return runs.some((run) =>
      run
        .slice(1)
        .some(
          (to, index) =>
            [first, last].some((end) => distanceToSegment(end, run[index], to) < 200) &&
            discs.some(({ at, radius }) => distanceToSegment(at, run[index], to) < radius + half),
        ),
    );
  });
  return touching.map(({ id }) => id).sort();
}

/** The size of each name in a picture on paper, and of each row that has a size of its own. */
export function pointsOfNames({ root, having }) {
  const millimetres = parseFloat(root.getAttribute("width")) / root.getAttribute("viewBox").split(" ")[2];
  return having("data-label-for")
    .flatMap((name) => [name, ...Array.from(name.getElementsByTagName("*"))])
    .map(
      (text) =>
        ((text.getAttribute("font-size") || root.getAttribute("font-size")) * millimetres * 72) / 25.4,
    );
}
