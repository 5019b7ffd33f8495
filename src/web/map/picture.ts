/** The server's SVG, with what its data attributes say about stations, tracks and line ends. */
import { mapOfLists } from "../../core/model/collections.js";
import type { Side } from "../../core/model/instance.js";
import { gridOf } from "./hand/grid.js";

/** Lines and marks are thinner than a fingertip, so a click also takes what lies this many pixels away. */
const REACHES = [0, 5, 10];

/** The eight ways from a point, the sides before the corners. */
export const DIRECTIONS = [0, 4, 6, 2, 7, 1, 5, 3].map((eighth) => ({
  x: Math.round(Math.cos((eighth * Math.PI) / 4)),
  y: Math.round(Math.sin((eighth * Math.PI) / 4)),
}));

/** A node as the picture names it. A corridor's stations go by position, since their names may repeat. */
export type NodeId = string;

/** As printed, it keeps its own names at any zoom. */
export type Picture = ReturnType<typeof parsePicture> & { isAsPrinted?: boolean };
export type Station = ReturnType<typeof stationOf>;
export type DrawnTrack = ReturnType<typeof trackOf>;
export type LineEnd = ReturnType<typeof endOf>;

export interface Selection {
  kind: "line" | "station";
  id: string;
  /** Where along a line. */
  track?: number;
}

/** Parsed as XML, so that nothing in it can be taken for HTML. */
export function parsePicture(svg: string) {
  const element = new DOMParser().parseFromString(withFontsLoaded(svg), "image/svg+xml").documentElement;
  if (!(element instanceof SVGSVGElement)) throw new Error("The server sent a picture that is not SVG.");
  const all = <Kind extends Element = SVGGraphicsElement>(selector: string) => [
    ...element.querySelectorAll<Kind>(selector),
  ];
  const { width, height } = element.viewBox.baseVal;
  const backdrop = element.querySelector("#background")?.getAttribute("fill") ?? "white";
  for (const casing of all("path[data-line-part]")) {
    casing.classList.toggle("outline", casing.getAttribute("stroke") !== backdrop);
  }
  const shift = element.querySelector<SVGGElement>("#map")?.transform.baseVal.consolidate()?.matrix;
  const isStrip = element.querySelector("[data-position]") !== null;
  const tracks = all<SVGPathElement>("#tracks [data-track]").map((spine) => trackOf(spine, isStrip));
  const tracksByNode = mapOfLists<NodeId, DrawnTrack>();
  for (const track of tracks)
    for (const end of new Set([track.from, track.to])) tracksByNode.of(end).push(track);
  const lineWidth = Number(element.querySelector("[data-line]")?.getAttribute("stroke-width"));
  const labels = new Map(all("[data-label-for]").map((label) => [label.dataset.labelFor, label]));
  const stations = all("[data-station]").map((mark) => stationOf(mark, labels.get(mark.dataset.station)));
  for (const { id, label } of stations) label?.setAttribute("data-node-id", id);
  return {
    element,
    width,
    height,
    /** Where the origin of the map itself lies in it. */
    shift: { x: shift?.e ?? 0, y: shift?.f ?? 0 },
    backdrop,
    lineWidth,
    /** From the middle of one line to that of its neighbour. */
    pitch: Number(element.querySelector("#tracks")?.getAttribute("data-pitch") ?? lineWidth),
    fontSize: Number(element.getAttribute("font-size")),
    isStrip,
    /** The rings around its crossings, if it marks them. */
    crossings: all("[data-crossing], [data-fixed-crossing]"),
    /** The places where lines cross whatever their order. */
    fixedCrossings: Number(element.dataset.fixedCrossings ?? 0),
    stations: new Map(stations.map((station) => [station.id, station])),
    tracks,
    tracksByNode,
    /** Only a schematic has it. */
    grid: gridOf(element, tracks),
    /** Only those that a pin could move. */
    ends: movableEnds(all("[data-end-line]"), tracks),
  };
}

const FONT_FACE = /font-family:&#39;(.*?)&#39;;font-weight:(\d+);src:url\(data:font\/ttf;base64,(.*?)\)/g;

/** The page's policy allows no style in a picture, so its typeface is handed to the browser as bytes. */
function withFontsLoaded(svg: string): string {
  return svg.replace(/<style>.*?<\/style>/, (style) => {
    document.fonts.clear();
    for (const [, family, weight, data] of style.matchAll(FONT_FACE)) {
      const bytes = Uint8Array.from(atob(data), (byte) => byte.charCodeAt(0));
      document.fonts.add(new FontFace(family, bytes, { weight }));
    }
    return "";
  });
}

function stationOf(mark: SVGGraphicsElement, label?: SVGGraphicsElement) {
  const { station = "", position, name = "", shown = name, rank, interchange = station } = mark.dataset;
  return {
    id: position ?? station,
    name,
    /** Tidied, and in the chosen language. */
    shown,
    /** Larger is more important. */
    rank: Number(rank ?? 0),
    /** A lesser station of an interchange, whose name stands at the main one. */
    isNameless: interchange !== station,
    mark,
    label,
  };
}

function trackOf(spine: SVGPathElement, isStrip: boolean) {
  const { track, from = "", to = "", atFrom = "[]", atTo = "[]", width } = spine.dataset;
  const index = Number(track);
  return {
    index,
    from: isStrip ? String(index + 1) : from,
    to: isStrip ? String(index + 2) : to,
    /** Line ids from left to right, looking from `from` to `to`. */
    atFrom: JSON.parse(atFrom) as string[],
    atTo: JSON.parse(atTo) as string[],
    width: Number(width),
    /** The middle of the bundle. */
    spine,
  };
}

function endOf(handle: SVGCircleElement, track: DrawnTrack) {
  const { endLine = "", port, pin, side, topAngle = "-90" } = handle.dataset;
  return {
    line: endLine,
    node: port === "to" ? track.to : track.from,
    track: track.index,
    /** At its track's `to` node, and not at `from`. */
    isAtTo: port === "to",
    pin: pin as Side | undefined,
    /** Where it lies in this picture. */
    side: side as Side,
    /** The direction of side `TOP` on the screen, in degrees clockwise from the right. */
    topAngle: Number(topAngle),
    handle,
  };
}

/** A pin says on which side of the passing lines an end lies. Where none passes, it says nothing. */
function movableEnds(handles: SVGCircleElement[], tracks: DrawnTrack[]): LineEnd[] {
  const byIndex = new Map(tracks.map((track) => [track.index, track]));
  const portOf = ({ dataset }: SVGElement) => `${dataset.track} ${dataset.port}`;
  const ending = Map.groupBy(handles, portOf);
  const ends: LineEnd[] = [];
  for (const handle of handles) {
    const track = byIndex.get(Number(handle.dataset.track));
    const isPassed = ending.get(portOf(handle))?.length !== track?.atFrom.length;
    if (track && (handle.dataset.pin || isPassed)) ends.push(endOf(handle, track));
    else handle.remove();
  }
  return ends;
}

/** The line or station that an element of the picture belongs to. */
export function subjectOf(element: EventTarget | null): Selection | undefined {
  if (!(element instanceof SVGElement)) return undefined;
  const { lineGroup, linePart, endLine, position, station, nodeId, nameOf } = element.dataset;
  const line = lineGroup ?? linePart ?? endLine;
  if (line !== undefined) return { kind: "line", id: line };
  const node = position ?? station ?? nameOf ?? nodeId;
  if (node !== undefined) return { kind: "station", id: node };
  return subjectOf(element.parentElement);
}

export function subjectNear(x: number, y: number): Selection | undefined {
  for (const reach of REACHES) {
    for (const way of DIRECTIONS) {
      const found = subjectOf(document.elementFromPoint(x + reach * way.x, y + reach * way.y));
      if (found) return found;
    }
  }
  return undefined;
}

/** Gives the parts of some lines a class, and takes it from all others. */
export function markLines({ element }: Picture, className: string, lines: ReadonlySet<string>): void {
  for (const part of element.querySelectorAll("[data-line-group], g[data-line-part], [data-end-line]")) {
    part.classList.toggle(className, lines.has(subjectOf(part)?.id ?? ""));
  }
}

export function svgElement<Name extends keyof SVGElementTagNameMap>(
  name: Name,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElementTagNameMap[Name] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.append(...children);
  return element;
}
