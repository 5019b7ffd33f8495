import { type KeyboardEvent, useEffect, useLayoutEffect, useRef } from "react";
import { endNear, followLine, type LineEnd, lineOf, type Picture } from "./picture.js";
import { markPins, type Wishes } from "./pins.js";
import { Viewport } from "./Viewport.js";

const PAN_STEP = 80;
const ZOOM_STEP = 1.5;

const KEYS: Partial<Record<string, (viewport: Viewport) => void>> = {
  ArrowLeft: (viewport) => viewport.panBy(PAN_STEP, 0),
  ArrowRight: (viewport) => viewport.panBy(-PAN_STEP, 0),
  ArrowUp: (viewport) => viewport.panBy(0, PAN_STEP),
  ArrowDown: (viewport) => viewport.panBy(0, -PAN_STEP),
  "+": (viewport) => viewport.zoomBy(ZOOM_STEP),
  "=": (viewport) => viewport.zoomBy(ZOOM_STEP),
  "-": (viewport) => viewport.zoomBy(1 / ZOOM_STEP),
  "0": (viewport) => viewport.fit(),
};

const BUTTONS = [
  { key: "+", label: "Zoom in", icon: "M8 3v10M3 8h10" },
  { key: "-", label: "Zoom out", icon: "M3 8h10" },
  { key: "0", label: "Show the whole map", icon: "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4" },
];

interface Props {
  picture: Picture | undefined;
  followed: string | undefined;
  wishes: Wishes;
  describeEnd: (end: LineEnd) => string;
  onHover: (line: string | undefined) => void;
  onSelect: (line: string | undefined) => void;
  onEnd: (end: LineEnd) => void;
}

export function MapCanvas({ picture, followed, wishes, describeEnd, onHover, onSelect, onEnd }: Props) {
  const host = useRef<HTMLDivElement>(null);
  const viewport = useRef<Viewport>(null);
  const focusedEnd = useRef<string>(undefined);
  const visits = useRef(0);
  const endAt = (target: EventTarget) => picture?.ends.find(({ handle }) => handle === target);

  useLayoutEffect(() => {
    if (!host.current) return;
    const opened = (viewport.current = new Viewport(host.current));
    return () => opened.close();
  }, []);
  useLayoutEffect(() => markPins(picture?.ends ?? [], wishes, describeEnd), [picture, wishes, describeEnd]);
  useLayoutEffect(() => {
    if (!picture) return;
    const focused = host.current?.firstElementChild?.contains(document.activeElement) && focusedEnd.current;
    viewport.current?.show(picture);
    if (focused) (picture.ends.find(({ key }) => key === focused)?.handle ?? host.current)?.focus();
  }, [picture]);
  useEffect(() => picture && followLine(picture, followed), [picture, followed]);

  const crossings = picture?.crossings ?? [];
  const visitNextCrossing = () => viewport.current?.closeUp(crossings[visits.current++ % crossings.length]);

  const steer = (key: string) => viewport.current && KEYS[key]?.(viewport.current);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const end = endAt(event.target);
    if (end && (event.key === "Enter" || event.key === " ")) onEnd(end);
    else if (event.key === "Escape") onSelect(undefined);
    else if (KEYS[event.key]) steer(event.key);
    else return;
    event.preventDefault();
  };

  return (
    <>
      <div
        ref={host}
        className="canvas"
        style={{ background: picture?.backdrop }}
        role="application"
        aria-label="Map. The arrow keys pan, plus and minus zoom, and 0 shows it whole."
        tabIndex={0}
        onKeyDown={onKeyDown}
        onPointerOver={({ target, pointerType }) => pointerType !== "touch" && onHover(lineOf(target))}
        onPointerLeave={() => onHover(undefined)}
        onClick={({ target, clientX, clientY, detail }) => {
          // A screen reader's click has a target, but no place.
          const end = picture && detail > 0 ? endNear(picture, clientX, clientY) : endAt(target);
          if (end) onEnd(end);
          else onSelect(lineOf(target));
        }}
        onFocus={({ target }) => {
          const end = endAt(target);
          focusedEnd.current = end?.key;
          if (!end) return;
          onHover(end.line);
          viewport.current?.reveal(end.handle);
        }}
        onBlur={() => onHover(undefined)}
      />
      <div className="zoom">
        {crossings.length > 0 && <button onClick={visitNextCrossing}>Next crossing</button>}
        {BUTTONS.map(({ key, label, icon }) => (
          <button key={key} aria-label={label} title={label} onClick={() => steer(key)}>
            <svg viewBox="0 0 16 16" aria-hidden>
              <path d={icon} />
            </svg>
          </button>
        ))}
      </div>
    </>
  );
}
