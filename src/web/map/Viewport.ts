import { select, type Selection } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import { minus, moved, type Point, times } from "../../geometry/point.js";
import { LegibleNames, middleOf } from "./LegibleNames.js";
import type { Picture } from "./picture.js";

const LEAST_LINE_PIXELS = 2;
const CLOSE_UP = 1.5;
const MOST_ZOOM = 12;
const MOST_ZOOM_TO_FIT = 1.8;
/** A folded corridor that would have to shrink below this to fit opens at its top instead. */
const LEAST_STRIP_ZOOM = 0.75;
/** Keeps the buttons that float over the map clear of it. */
const MARGIN = { x: 16, y: 58 };

const PAN_STEP = 80;
const ZOOM_STEP = 1.5;

const ZOOM_KEYS: Partial<Record<string, number>> = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };

export const ARROWS: Partial<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

export const KEYS_HINT = "Map. The arrow keys pan, plus and minus zoom, and 0 shows it whole.";

export const ZOOM_BUTTONS = [
  { key: "+", label: "Zoom in", icon: "M8 3v10M3 8h10" },
  { key: "-", label: "Zoom out", icon: "M3 8h10" },
  { key: "0", label: "Show the whole map", icon: "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4" },
];

const NAMES = new WeakMap<Picture, LegibleNames>();

/** Pans and zooms a picture. It moves the viewBox, so the browser paints only what is in view, and sharply. */
export class Viewport {
  readonly #selection: Selection<HTMLElement, unknown, null, undefined>;
  readonly #zoom = zoom<HTMLElement, unknown>().clickDistance(4);
  readonly #resizes = new ResizeObserver(() => (this.#moved ? this.#paint() : this.#open()));
  #picture: Picture | undefined;
  #favourite: string | undefined;
  #moved = false;

  constructor(private readonly host: HTMLElement) {
    this.#selection = select(host);
    this.#zoom
      .filter(({ type, target, button }: MouseEvent) => {
        const isPinning =
          type === "dblclick" && target instanceof Element && target.matches("[data-end-line]");
        // While something is dragged, the map stays put.
        return !host.hasAttribute("data-holding") && !button && !isPinning;
      })
      .on("zoom", ({ sourceEvent }: D3ZoomEvent<HTMLElement, unknown>) => {
        if (sourceEvent) this.#moved = true;
        this.#paint();
      });
    this.#selection.call(this.#zoom);
    this.#resizes.observe(host);
  }

  /** A picture of about the same size is the same map in another layout, and keeps the user's view. */
  show(picture: Picture): void {
    const { element, width, height } = picture;
    const near = (earlier: number | undefined, now: number) => Math.abs((earlier ?? 0) / now - 1) < 0.2;
    const sameMap = near(this.#picture?.width, width) && near(this.#picture?.height, height);
    const [before, after] = [this.#picture, picture].map(
      (one) => one?.grid && { ...one.grid, origin: moved(one.grid.origin, one.shift) },
    );
    this.#picture = picture;
    // An image may have no buttons inside it.
    element.role = "group";
    this.host.replaceChildren(element);
    if (!picture.isAsPrinted && !NAMES.has(picture)) NAMES.set(picture, new LegibleNames(picture));
    if (before && after && this.#moved) {
      // A schematic may come in another frame and scale, and its grid stays where it is on the screen.
      const view = zoomTransform(this.host)
        .translate(before.origin.x, before.origin.y)
        .scale(before.step / after.step)
        .translate(-after.origin.x, -after.origin.y);
      this.#zoom.transform(this.#selection, view);
    } else if (sameMap && this.#moved) this.#paint();
    else this.#open();
  }

  /** Keeps the view for the pictures to come. */
  hold(): void {
    this.#moved = true;
  }

  /** Shows this station's name at any zoom. */
  favour(station: string | undefined): void {
    this.#favourite = station;
    this.#paint();
  }

  /** Says whether it takes the key. */
  press(key: string): boolean {
    const [way, factor] = [ARROWS[key], ZOOM_KEYS[key]];
    if (way) this.#panBy(times(way, -PAN_STEP));
    else if (factor) this.#zoomBy(factor);
    else if (key === "0") this.#place(Math.min(...this.#scalesToFit()));
    else return false;
    return true;
  }

  #zoomBy(factor: number): void {
    this.#moved = true;
    this.#zoom.scaleBy(this.#selection, factor);
  }

  /** In pixels of the screen. */
  #panBy({ x, y }: Point): void {
    this.#moved = true;
    const { k } = zoomTransform(this.host);
    this.#zoom.translateBy(this.#selection, x / k, y / k);
  }

  reveal(element: Element): void {
    const [view, box] = [this.host.getBoundingClientRect(), element.getBoundingClientRect()];
    const isWithin = box.left > view.left && box.right < view.right;
    if (!(isWithin && box.top > view.top && box.bottom < view.bottom)) this.#centre(element);
  }

  closeUp(element: Element): void {
    this.#zoomBy(Math.max(1, CLOSE_UP / zoomTransform(this.host).k));
    this.#centre(element);
  }

  #centre(element: Element): void {
    const [view, box] = [this.host, element].map((one) => middleOf(one.getBoundingClientRect()));
    this.#panBy(minus(view, box));
  }

  close(): void {
    this.#resizes.disconnect();
    this.#selection.on(".zoom", null);
  }

  #open(): void {
    const [across, down] = this.#scalesToFit();
    const isTallStrip = this.#picture?.isStrip && down < LEAST_STRIP_ZOOM;
    this.#place(Math.min(across, isTallStrip ? 1 : down));
    this.#moved = false;
  }

  #scalesToFit(): [number, number] {
    const { width = 1, height = 1 } = this.#picture ?? {};
    const room = (length: number, margin: number) => Math.max(1, length - 2 * margin);
    return [room(this.host.clientWidth, MARGIN.x) / width, room(this.host.clientHeight, MARGIN.y) / height];
  }

  #place(scale: number): void {
    if (!this.#picture) return;
    const { width, height } = this.#picture;
    const k = Math.min(scale, MOST_ZOOM_TO_FIT);
    const x = Math.max(0, (this.host.clientWidth - k * width) / 2);
    const y = Math.max(MARGIN.y, (this.host.clientHeight - k * height) / 2);
    this.#zoom.scaleExtent([Math.min(k, ...this.#scalesToFit()) / 2, MOST_ZOOM]);
    this.#zoom.transform(this.#selection, zoomIdentity.translate(x, y).scale(k));
  }

  #paint(): void {
    const { x, y, k } = zoomTransform(this.host);
    const box = [-x, -y, this.host.clientWidth, this.host.clientHeight].map((length) => length / k);
    if (!this.#picture) return;
    const { element, lineWidth } = this.#picture;
    element.setAttribute("viewBox", box.join(" "));
    // From afar, the style sheet keeps the lines from thinning to hairs.
    element.classList.toggle("hairlines", k * lineWidth < LEAST_LINE_PIXELS);
    NAMES.get(this.#picture)?.show(k, this.#favourite);
    element.style.setProperty("--reduction", String(Math.max(1, 1 / k)));
  }
}
