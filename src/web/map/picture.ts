import type { Port, Side } from "../generated/operations.js";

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
  ends: LineEnd[];
}

/** Parsed as XML, so that nothing in it can be taken for HTML. */
export function parsePicture(svg: string): Picture {
  const element = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  if (!(element instanceof SVGSVGElement)) throw new Error("The server sent a picture that is not SVG.");
  const { width, height } = element.viewBox.baseVal;
  const backdrop = element.querySelector("#background")?.getAttribute("fill") ?? "white";
  const ends = [...element.querySelectorAll<SVGCircleElement>("[data-end-line]")].map(endOf);
  return { element, width, height, backdrop, ends };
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

/** The id of the line that an element of the picture belongs to. */
export function lineOf(element: EventTarget | null): string | undefined {
  if (!(element instanceof SVGElement)) return undefined;
  const { line, linePart, endLine } = element.dataset;
  return line ?? linePart ?? endLine ?? lineOf(element.parentElement);
}

/** Fades every line but one. */
export function followLine({ element }: Picture, line: string | undefined): void {
  element.classList.toggle("following", line !== undefined);
  for (const part of element.querySelectorAll(".followed")) part.classList.remove("followed");
  if (line === undefined) return;
  for (const part of element.querySelectorAll("[data-line], [data-line-part], [data-end-line]")) {
    if (lineOf(part) === line) part.classList.add("followed");
  }
}
