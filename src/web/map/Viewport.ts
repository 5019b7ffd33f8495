import { select, type Selection } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { Picture } from "./picture.js";

const MOST_ZOOM = 12;
const MOST_ZOOM_TO_FIT = 1.8;
/** A strip this many times as wide as the window's shape opens at its left end, where it can be read. */
const STRIP_RATIO = 5;
/** Keeps the buttons that float over the map clear of it. */
const MARGIN = { x: 8, y: 48 };

/** Pans and zooms a picture. It moves the viewBox, so the browser paints only what is in view, and sharply. */
export class Viewport {
  readonly #host: HTMLElement;
  readonly #selection: Selection<HTMLElement, unknown, null, undefined>;
  readonly #zoom = zoom<HTMLElement, unknown>().clickDistance(4);
  readonly #resizes = new ResizeObserver(() => (this.#moved ? this.#paint() : this.#open()));
  #picture: Picture | undefined;
  #moved = false;

  constructor(host: HTMLElement) {
    this.#host = host;
    this.#selection = select(host);
    this.#zoom
      .filter((event: MouseEvent) => {
        const onHandle = event.target instanceof Element && event.target.matches("[data-end-line]");
        return !event.button && !(event.type === "dblclick" && onHandle);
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
    this.#picture = picture;
    // An image may have no buttons inside it.
    element.role = "group";
    this.#host.replaceChildren(element);
    if (sameMap && this.#moved) this.#paint();
    else this.#open();
  }

  zoomBy(factor: number): void {
    this.#moved = true;
    this.#zoom.scaleBy(this.#selection, factor);
  }

  /** In pixels of the screen. */
  panBy(x: number, y: number): void {
    this.#moved = true;
    const { k } = zoomTransform(this.#host);
    this.#zoom.translateBy(this.#selection, x / k, y / k);
  }

  fit(): void {
    this.#place(Math.min(...this.#scalesToFit()));
  }

  reveal(element: Element): void {
    const [view, box] = [this.#host.getBoundingClientRect(), element.getBoundingClientRect()];
    if (box.left > view.left && box.right < view.right && box.top > view.top && box.bottom < view.bottom)
      return;
    this.panBy(view.left + view.width / 2 - box.left, view.top + view.height / 2 - box.top);
  }

  close(): void {
    this.#resizes.disconnect();
    this.#selection.on(".zoom", null);
  }

  #open(): void {
    const [across, down] = this.#scalesToFit();
    const readable = Math.min(down, 0.9);
    this.#place(down > STRIP_RATIO * across && across < readable / 2 ? readable : Math.min(across, down));
    this.#moved = false;
  }

  #scalesToFit(): [number, number] {
    const { width = 1, height = 1 } = this.#picture ?? {};
    const room = (length: number, margin: number) => Math.max(1, length - 2 * margin);
    return [room(this.#host.clientWidth, MARGIN.x) / width, room(this.#host.clientHeight, MARGIN.y) / height];
  }

  #place(scale: number): void {
    if (!this.#picture) return;
    const { width, height } = this.#picture;
    const k = Math.min(scale, MOST_ZOOM_TO_FIT);
    const x = Math.max(0, (this.#host.clientWidth - k * width) / 2);
    const y = (this.#host.clientHeight - k * height) / 2;
    this.#zoom.scaleExtent([Math.min(k, ...this.#scalesToFit()) / 2, MOST_ZOOM]);
    this.#zoom.transform(this.#selection, zoomIdentity.translate(x, y).scale(k));
  }

  #paint(): void {
    const { x, y, k } = zoomTransform(this.#host);
    const box = [-x, -y, this.#host.clientWidth, this.#host.clientHeight].map((length) => length / k);
    this.#picture?.element.setAttribute("viewBox", box.join(" "));
  }
}
