import type { Port, Side } from "../generated/operations.js";

const REACH_PIXELS = 10;

/** A line's end, as its handle in the picture describes it. */
export interface LineEnd {
  /** The same in every picture of an instance. */
  key: string;
  line: string;
  track: number;
  port: Port;
  station: string;
  pin: Side | null;
  /** Where it lies in this picture. */
  side: Side;
  /** The direction of side `TOP` on the screen, in degrees clockwise from the right. */
  topAngle: number;
  handle: SVGCircleElement;
}

export interface Picture {
  element: SVGSVGElement;
  width: number;
  height: number;
  backdrop: string;
  lineWidth: number;
  fontSize: number;
  /** The rings around its crossings, if it marks them. */
  crossings: SVGCircleElement[];
  ends: LineEnd[];
}

/** Parsed as XML, so that nothing in it can be taken for HTML. */
export function parsePicture(svg: string): Picture {
  const element = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  if (!(element instanceof SVGSVGElement)) throw new Error("The server sent a picture that is not SVG.");
  const { width, height } = element.viewBox.baseVal;
  const backdrop = element.querySelector("#background")?.getAttribute("fill") ?? "white";
  const ends = [...element.querySelectorAll<SVGCircleElement>("[data-end-line]")].map(endOf);
  for (const casing of element.querySelectorAll("path[data-line-part]")) {
    casing.classList.toggle("outline", casing.getAttribute("stroke") !== backdrop);
  }
  const crossings = [...element.querySelectorAll<SVGCircleElement>("[data-crossing]")];
  const lineWidth = Number(element.querySelector("[data-line]")?.getAttribute("stroke-width"));
  const fontSize = Number(element.getAttribute("font-size"));
  return { element, width, height, backdrop, lineWidth, fontSize, crossings, ends };
}

function endOf(handle: SVGCircleElement): LineEnd {
  const { endLine: line = "", node: station = "", track, port, pin, side, topAngle = "-90" } = handle.dataset;
  return {
    key: JSON.stringify([line, track, port]),
    line,
    track: Number(track),
    port: port === "from" ? "FROM" : "TO",
    station,
    pin: pin ? (pin as Side) : null,
    side: side as Side,
    topAngle: Number(topAngle),
    handle,
  };
}

/** Handles are smaller than a fingertip, so the nearest one within reach takes a click. */
export function endNear({ ends }: Picture, x: number, y: number): LineEnd | undefined {
  let nearest: LineEnd | undefined;
  let least = REACH_PIXELS;
  for (const end of ends) {
    const box = end.handle.getBoundingClientRect();
    const gap = Math.hypot(box.x + box.width / 2 - x, box.y + box.height / 2 - y) - box.width / 2;
    if (gap < least) [nearest, least] = [end, gap];
  }
  return nearest;
}

/** The id of the line that an element of the picture belongs to. */
export function lineOf(element: EventTarget | null): string | undefined {
  if (!(element instanceof SVGElement)) return undefined;
  const { lineGroup, linePart, endLine } = element.dataset;
  return lineGroup ?? linePart ?? endLine ?? lineOf(element.parentElement);
}

/** Fades every line but one. */
export function followLine({ element }: Picture, line: string | undefined): void {
  element.classList.toggle("following", line !== undefined);
  for (const part of element.querySelectorAll(".followed")) part.classList.remove("followed");
  if (line === undefined) return;
  for (const part of element.querySelectorAll("[data-line-group], g[data-line-part], [data-end-line]")) {
    if (lineOf(part) === line) part.classList.add("followed");
  }
}
