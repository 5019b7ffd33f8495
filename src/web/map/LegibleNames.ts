/**
 * From afar the picture's own names are too small to read. This sets as many as fit at a fixed size on the screen,
 * the important ones first. It keeps them off the lines and off each other with a coarse bitmap of what is taken.
 */
import { minBy } from "../../core/model/numbers.js";
import { distance, dot, minus, type Point } from "../../geometry/point.js";
import { isRightToLeft } from "../../text/direction.js";
import { Bitmap, LINE } from "./Bitmap.js";
import { growRow, type Row, rowsOfBadges } from "./LegibleBadges.js";
import { DIRECTIONS, type Picture, type Station, svgElement } from "./picture.js";

const NAME_PIXELS = 11.5;
/** Below this, the picture's own names give way. */
const LEAST_PIXELS = 10;
const MOST_NAMES = 3000;
/** Names are set anew at this many steps for each doubling of the zoom, and scale with the map in between. */
const STEPS = 6;
/** This share of the stations may have a name that covers a little of a line, rather than none. */
const FAVOURED = { share: 0.25, cover: 0.2 };
/** Names of stations that lie closer on the screen could not be told apart. */
const APART_PIXELS = 15;
const CLEARANCE = { x: 8, y: 2 };

interface Measured extends Station {
  box: DOMRect;
  isBold: boolean;
  /** From the mark to the picture's own name. */
  towards: Point;
}

export const middleOf = ({ x, y, width, height }: DOMRect) => ({ x: x + width / 2, y: y + height / 2 });

export class LegibleNames {
  readonly #layer = svgElement("g", { class: "legible-names", "aria-hidden": "true" });
  readonly #stations: Measured[];
  readonly #badges: Row[];
  readonly #ruler = new OffscreenCanvas(1, 1).getContext("2d");
  #step: number | undefined;
  #favourite: string | undefined;

  /** The picture must be on the page, to be measured. */
  constructor(private readonly picture: Picture) {
    const { element, stations, backdrop } = picture;
    const fromScreen = element.getScreenCTM()?.inverse();
    const boxOf = (part: Element): DOMRect => {
      const { left, top, right, bottom } = part.getBoundingClientRect();
      const a = new DOMPoint(left, top).matrixTransform(fromScreen);
      const b = new DOMPoint(right, bottom).matrixTransform(fromScreen);
      return new DOMRect(a.x, a.y, b.x - a.x, b.y - a.y);
    };
    const ranked = [...stations.values()].sort((a, b) => b.rank - a.rank).slice(0, MOST_NAMES);
    this.#stations = ranked.map((station) => {
      const box = boxOf(station.mark);
      const [from, to] = [middleOf(box), middleOf(station.label ? boxOf(station.label) : box)];
      const isBold = station.label?.getAttribute("font-weight") === "bold";
      return { ...station, box, isBold, towards: minus(to, from) };
    });
    const badges = [...element.querySelectorAll<SVGGElement>("#badges > g")].slice(0, MOST_NAMES);
    this.#badges = rowsOfBadges(badges, boxOf);
    this.#layer.setAttribute("fill", element.querySelector("#stations")?.getAttribute("fill") ?? "black");
    this.#layer.setAttribute("stroke", backdrop);
    element.append(this.#layer);
  }

  /** `zoom` is the number of screen pixels to one of the picture. `favourite` gets its name before all others. */
  show(zoom: number, favourite: string | undefined): void {
    const { element, fontSize, shift } = this.picture;
    const step = zoom * fontSize < LEAST_PIXELS ? Math.floor(STEPS * Math.log2(zoom)) : undefined;
    if (step === this.#step && favourite === this.#favourite) return;
    [this.#step, this.#favourite] = [step, favourite];
    element.classList.toggle("far", step !== undefined);
    this.#layer.replaceChildren();
    for (const badge of this.#badges.flatMap(({ elements }) => elements)) badge.removeAttribute("style");
    if (step === undefined) return;

    const pixel = 2 ** (-(step + 0.5) / STEPS);
    const bitmap = new Bitmap(this.picture, pixel);
    for (const { box } of this.#stations) bitmap.take(box, LINE);
    for (const row of this.#badges) growRow(row, bitmap, (LEAST_PIXELS * pixel) / fontSize, shift);
    if (!element.querySelector("[data-label-for]")) return;
    this.#layer.setAttribute("font-size", String(NAME_PIXELS * pixel));
    this.#layer.setAttribute("stroke-width", String(3 * pixel));
    this.#setNames(bitmap, pixel);
  }

  #setNames(bitmap: Bitmap, pixel: number): void {
    const rowHeight = 1.15 * NAME_PIXELS * pixel;
    const isFavourite = ({ id }: Station) => id === this.#favourite;
    const stations = this.#stations.toSorted((a, b) => Number(isFavourite(b)) - Number(isFavourite(a)));
    const named: Point[] = [];
    stations.forEach((station, place) => {
      const { id, shown: name, isBold, label, isNameless } = station;
      if (!name || (isNameless && !label && !isFavourite(station))) return;
      const middle = middleOf(station.box);
      if (named.some((other) => distance(other, middle) < APART_PIXELS * pixel)) return;
      // The name that is being edited stands as in the picture, so that a new side or new rows show.
      const isAsDrawn = label && isFavourite(station);
      const spots = (isAsDrawn ? [rowsOf(label)] : waysToBreak(name)).flatMap((rows) => {
        const width = Math.max(...rows.map((row) => this.#widthOf(row, isBold))) * pixel;
        const around = spotsAround(station, width, rows.length * rowHeight, pixel);
        return around.map((spot) => ({ ...spot, rows, cover: bitmap.cover(spot.box) }));
      });
      const spot = isAsDrawn ? spots[0] : minBy(spots, ({ cover }) => cover);
      const mayCover = place < FAVOURED.share * stations.length ? FAVOURED.cover : 0.02;
      if (spot.cover > mayCover && !isFavourite(station)) return;
      named.push(middle);
      const [across, down] = [CLEARANCE.x * pixel, CLEARANCE.y * pixel];
      const { left, top, width, height } = spot.box;
      bitmap.take(new DOMRect(left - across, top - down, width + 2 * across, height + 2 * down));
      const isTurned = isRightToLeft(spot.rows.join(""));
      const setting = {
        direction: isTurned ? "rtl" : "ltr",
        "text-anchor": ["end", "middle", "start"][1 + (isTurned ? -spot.side : spot.side)],
        "font-weight": isBold ? "bold" : "normal",
      };
      const x = left + ((1 - spot.side) * width) / 2;
      const rows = spot.rows.map((row, at) =>
        svgElement("tspan", { x, y: top + (at + 0.8) * rowHeight }, row),
      );
      this.#layer.append(svgElement("text", { "data-name-of": id, ...setting }, ...rows));
    });
  }

  #widthOf(text: string, isBold: boolean): number {
    if (!this.#ruler) return text.length * NAME_PIXELS;
    const family = this.picture.element.getAttribute("font-family") ?? "sans-serif";
    this.#ruler.font = `${isBold ? "bold " : ""}${NAME_PIXELS}px ${family}`;
    return this.#ruler.measureText(text).width;
  }
}

export const rowsOf = (label: Element): string[] =>
  [...(label.childElementCount > 0 ? label.children : [label])].map(({ textContent }) => textContent.trim());

/** In one row, and if it has several words, in two that are about as long. */
function waysToBreak(name: string): string[][] {
  const offCentre = (at: number) => Math.abs(at - name.length / 2);
  const breaks = [...name.matchAll(/[ /-](?=[^\s/-])/g)].map(({ index }) => index + 1);
  const at = breaks.sort((a, b) => offCentre(a) - offCentre(b)).at(0);
  return at === undefined ? [[name]] : [[name], [name.slice(0, at).trim(), name.slice(at)]];
}

/** Beside, above and below a mark, beginning with the side on which the picture has its name. */
function spotsAround({ box, towards }: Measured, width: number, height: number, pixel: number) {
  const middle = middleOf(box);
  const leaning = (way: Point) => dot(way, towards) / Math.hypot(way.x, way.y);
  return DIRECTIONS.toSorted((a, b) => leaning(b) - leaning(a)).map(({ x, y }) => {
    const gap = (x && y ? 1 : 4) * pixel;
    const left = middle.x + x * (box.width / 2 + gap) + ((x - 1) * width) / 2;
    const top = middle.y + y * (box.height / 2 + gap) + ((y - 1) * height) / 2;
    return { box: new DOMRect(left, top, width, height), side: x };
  });
}
