import { type KeyboardEvent, type MouseEvent, useEffect, useLayoutEffect, useRef } from "react";
import type { Editor } from "../editing/useEditor.js";
import { IconButton } from "../parts/fields.js";
import { HandOverlay } from "./hand/HandOverlay.js";
import { HandTools } from "./hand/HandTools.js";
import { useHand } from "./hand/useHand.js";
import { DraggedBundle, useLineDrag } from "./LineDrag.js";
import { markLines, type Picture, subjectNear, subjectOf } from "./picture.js";
import { markPins, spotNear } from "./tracks.js";
import { KEYS, Viewport, ZOOM_BUTTONS } from "./Viewport.js";

const CLICK_SLACK = 40;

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
  const dragging = useLineDrag(picture, selectedLine, editing?.move);
  const hand = useHand(picture, editing, viewport);
  const holder = hand.gesture ? hand : dragging;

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

  const steer = (key: string) => viewport.current && KEYS[key]?.(viewport.current);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape" && dragging.drag) dragging.cancel();
    else if (hand.press(event)) event.stopPropagation();
    else if (event.key === "Escape") editing?.select(undefined);
    else if (KEYS[event.key]) steer(event.key);
    else return;
    event.preventDefault();
  };
  const onClick = (event: MouseEvent) => {
    const { target, clientX: x, clientY: y } = event;
    if (!editing || !picture || wasDrag.current) return;
    const end = picture.ends.find(({ handle }) => handle === target);
    if (end) {
      editing.pin(end, end.side === "TOP" ? "BOTTOM" : "TOP");
      return;
    }
    if (hand.click(event)) return;
    const found = subjectOf(target) ?? subjectNear(x, y);
    const spot = found?.kind === "line" ? spotNear(picture, found.id, x, y, CLICK_SLACK) : undefined;
    editing.select(
      found && { ...found, track: spot && spot.order.length > 1 ? spot.track.index : undefined },
    );
  };

  return (
    <>
      <div
        ref={host}
        className={editing ? "canvas editable" : "canvas"}
        style={{ background: picture?.backdrop }}
        data-holding={dragging.drag || hand.gesture ? "" : undefined}
        role="application"
        aria-label={`Map. The arrow keys pan, plus and minus zoom, and 0 shows it whole.${hand.grid ? " Enter selects a station." : ""}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onPointerOver={({ target, pointerType }) => {
          const found = subjectOf(target);
          if (pointerType !== "touch" && !dragging.drag && !hand.gesture)
            onHover?.(found?.kind === "line" ? found.id : undefined);
        }}
        onPointerLeave={() => onHover?.(undefined)}
        onPointerDown={(event) => hand.begin(event) || dragging.begin(event)}
        onPointerMove={holder.follow}
        onPointerUp={() => (wasDrag.current = holder.end())}
        onPointerCancel={holder.cancel}
        onClick={onClick}
      />
      {dragging.drag && editing && <DraggedBundle drag={dragging.drag} lookOf={editing.lookOf} />}
      {picture && editing && <HandOverlay hand={hand} picture={picture} lookOf={editing.lookOf} />}
      {editing && <HandTools hand={hand} editor={editing} />}
      {picture && (
        <div className="zoom floating">
          {crossings.length > 0 && <button onClick={visitNextCrossing}>Next crossing</button>}
          {ZOOM_BUTTONS.map(({ key, label, icon }) => (
            <IconButton key={key} label={label} icon={icon} onClick={() => steer(key)} />
          ))}
        </div>
      )}
    </>
  );
}
