import { type MouseEvent, type PointerEvent, useEffect, useLayoutEffect, useRef, useState } from "react";
import { distance } from "../../geometry/point.js";
import type { Editor } from "../editing/useEditor.js";
import { IconButton } from "../parts/fields.js";
import { HandOverlay } from "./hand/HandOverlay.js";
import { HandTools } from "./hand/HandTools.js";
import { type HandDrag, useHand } from "./hand/useHand.js";
import { DraggedBundle, gripOnLine, type LineDrag, placeUnder } from "./LineDrag.js";
import { markLines, type Picture, subjectNear, subjectOf } from "./picture.js";
import { markPins, spotNear } from "./tracks.js";
import { KEYS_HINT, Viewport, ZOOM_BUTTONS } from "./Viewport.js";

const CLICK_SLACK = 40;
const DRAG_FROM_PIXELS = 4;

interface Props {
  picture: Picture | undefined;
  /** The line that stands out. */
  followed: string | undefined;
  onHover?: (line: string | undefined) => void;
  /** Without it, the map is only to look at. */
  editing?: Editor;
}

export function MapCanvas({ picture, followed, onHover, editing }: Props) {
  const host = useRef<HTMLDivElement>(null);
  const viewport = useRef<Viewport>(null);
  const visits = useRef(0);
  const wasDrag = useRef(false);
  const selection = editing?.selection;
  const selectedLine = selection?.kind === "line" ? selection.id : undefined;
  const [drag, setDrag] = useState<LineDrag | HandDrag>();
  const hand = useHand(picture, editing, viewport, drag && "nodes" in drag ? drag : undefined);

  useLayoutEffect(() => {
    if (!host.current) return;
    const opened = (viewport.current = new Viewport(host.current));
    return () => opened.close();
  }, []);
  useLayoutEffect(() => picture && viewport.current?.show(picture), [picture]);
  useLayoutEffect(() => markPins(picture?.ends ?? []), [picture]);
  useEffect(() => {
    if (!picture) return;
    picture.element.classList.toggle("following", followed !== undefined);
    markLines(picture, "followed", new Set(followed === undefined ? [] : [followed]));
    markLines(picture, "selected", new Set(selectedLine === undefined ? [] : [selectedLine]));
  }, [picture, followed, selectedLine]);

  const chosen =
    selection?.kind === "station"
      ? picture?.stations.get(selection.id)?.mark
      : picture?.tracks.find(({ index }) => index === selection?.track)?.spine;
  useEffect(() => {
    const width = picture?.tracks.find(({ spine }) => spine === chosen)?.width ?? 0;
    chosen?.style.setProperty("--bundle", `${width}px`);
    chosen?.classList.add("chosen");
    return () => chosen?.classList.remove("chosen");
  }, [picture, chosen]);
  useEffect(
    () => viewport.current?.favour(selection?.kind === "station" ? selection.id : undefined),
    [selection],
  );
  // Only a new selection moves the view. A new picture of the same one must not.
  useEffect(() => chosen && viewport.current?.reveal(chosen), [selection]);

  const crossings = picture?.crossings ?? [];
  const visitNextCrossing = () => viewport.current?.closeUp(crossings[visits.current++ % crossings.length]);

  const onPointerDown = (event: PointerEvent) => {
    const mayDrag = editing && picture && event.isPrimary && !event.button;
    const grip = mayDrag && (hand.gripAt(event) ?? gripOnLine(picture, selectedLine, event));
    setDrag(grip ? { ...grip, start: { x: event.clientX, y: event.clientY } } : undefined);
  };
  const onPointerMove = ({ clientX: x, clientY: y, currentTarget, pointerId }: PointerEvent) => {
    if (!drag || (drag.to === undefined && distance(drag.start, { x, y }) < DRAG_FROM_PIXELS)) return;
    currentTarget.setPointerCapture(pointerId);
    if ("line" in drag) setDrag({ ...drag, to: placeUnder(drag, { x, y }) });
    else setDrag({ ...drag, to: hand.grid?.pointAt(x, y) });
  };
  const onPointerUp = () => {
    setDrag(undefined);
    wasDrag.current = drag?.to !== undefined;
    if (drag && "line" in drag && drag.to !== undefined) editing?.move({ ...drag, to: drag.to });
    else hand.drop();
  };
  const onClick = (event: MouseEvent) => {
    const { target, clientX: x, clientY: y } = event;
    if (!editing || !picture || wasDrag.current) return;
    const end = picture.ends.find(({ handle }) => handle === target);
    if (end) editing.pin(end, end.side === "TOP" ? "BOTTOM" : "TOP");
    if (end || hand.click(event)) return;
    const found = subjectOf(target) ?? subjectNear(x, y);
    const spot = found?.kind === "line" ? spotNear(picture, found.id, x, y, CLICK_SLACK) : undefined;
    const track = spot && spot.order.length > 1 ? spot.track.index : undefined;
    editing.select(found && { ...found, track });
  };

  return (
    <>
      <div
        ref={host}
        className={editing ? "canvas editable" : "canvas"}
        style={{ background: picture?.backdrop }}
        data-holding={drag ? "" : undefined}
        role="application"
        aria-label={hand.grid ? `${KEYS_HINT} Enter selects a station.` : KEYS_HINT}
        tabIndex={0}
        onKeyDown={(event) => {
          if (event.ctrlKey || event.metaKey || event.altKey) return;
          if (event.key === "Escape" && drag) setDrag(undefined);
          else if (event.key === "Escape") hand.choose([]);
          else if (hand.press(event) || viewport.current?.press(event.key)) event.preventDefault();
        }}
        onPointerOver={({ target, pointerType }) => {
          const found = subjectOf(target);
          if (pointerType !== "touch" && !drag) onHover?.(found?.kind === "line" ? found.id : undefined);
        }}
        onPointerLeave={() => onHover?.(undefined)}
        onPointerDown={onPointerDown}
        onPointerMove={onPointerMove}
        onPointerUp={onPointerUp}
        onPointerCancel={() => setDrag(undefined)}
        onClick={onClick}
      />
      {drag && "line" in drag && editing && <DraggedBundle drag={drag} lookOf={editing.lookOf} />}
      {picture && editing && <HandOverlay hand={hand} picture={picture} lookOf={editing.lookOf} />}
      {editing && <HandTools hand={hand} editor={editing} />}
      {picture && (
        <div className="zoom floating">
          {crossings.length > 0 && <button onClick={visitNextCrossing}>Next crossing</button>}
          {ZOOM_BUTTONS.map(({ key, label, icon }) => (
            <IconButton key={key} label={label} icon={icon} onClick={() => viewport.current?.press(key)} />
          ))}
        </div>
      )}
    </>
  );
}
