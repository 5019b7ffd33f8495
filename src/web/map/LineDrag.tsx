/** Dragging a line across its bundle. The bundle is shown enlarged, so that it works at any zoom. */
import type { PointerEvent } from "react";
import { clamp } from "../../core/model/numbers.js";
import { minus, type Point } from "../../geometry/point.js";
import { type Picture, subjectOf } from "./picture.js";
import { besideWord, overtaken, type Spot, spotNear } from "./tracks.js";

const LEAST_STEP = 16;
const FINGER_PIXELS = 18;
/** Let go this far beyond the bundle, a line stays where it was. */
const ESCAPE_PIXELS = 110;
/** Of a wide bundle, only the lines this near to the dragged one are shown. */
const SHOWN_AROUND = 8;

/** `to` is the place in the bundle that the line is over, once it has moved. */
export type LineDrag = Spot & { line: string; start: Point; step: number; to?: number };

export type LineLook = (id: string) => { name: string; color: string };

/** A finger drags only the line that is selected, since it pans the map from anywhere else. */
export function gripOnLine(picture: Picture, selected: string | undefined, event: PointerEvent) {
  const { target, pointerType, clientX: x, clientY: y } = event;
  const isOnStroke = target instanceof Element && target.closest("[data-line-group]");
  const line = pointerType === "touch" ? selected : isOnStroke && subjectOf(target)?.id;
  const spot = line && spotNear(picture, line, x, y, FINGER_PIXELS);
  if (!spot || spot.order.length < 2 || spot.track.from === spot.track.to) return undefined;
  const pitch = picture.pitch * (picture.element.getScreenCTM()?.a ?? 1);
  return { ...spot, line, step: Math.max(LEAST_STEP, pitch) };
}

export function placeUnder({ line, order, leftAngle, start, step }: LineDrag, pointer: Point): number {
  const { x, y } = minus(pointer, start);
  const angle = (leftAngle * Math.PI) / 180;
  const from = order.indexOf(line);
  const exact = from - (x * Math.cos(angle) + y * Math.sin(angle)) / step;
  const to = clamp(Math.round(exact), 0, order.length - 1);
  const beyond = Math.hypot((exact - to) * step, y * Math.cos(angle) - x * Math.sin(angle));
  return beyond > ESCAPE_PIXELS ? from : to;
}

export function DraggedBundle({ drag, lookOf }: { drag: LineDrag; lookOf: LineLook }) {
  const { line, leftAngle, start, step, to } = drag;
  if (to === undefined) return null;
  const from = drag.order.indexOf(line);
  const order = drag.order.toSpliced(from, 1).toSpliced(to, 0, line);
  const last = overtaken({ ...drag, to }).at(-1);
  const [first, end] = [Math.max(0, to - SHOWN_AROUND), to + SHOWN_AROUND + 1];
  const beside = besideWord(leftAngle + (to < from ? 0 : 180));
  return (
    <>
      <div className="dragged" style={{ left: start.x, top: start.y, rotate: `${leftAngle + 90}deg` }}>
        <div style={{ marginTop: (first - from - 0.5) * step }}>
          {order.slice(first, end).map((id) => (
            <span
              key={id}
              className={id === line ? "held" : ""}
              style={{ height: step, color: lookOf(id).color }}
            />
          ))}
        </div>
      </div>
      <p className="toast">
        {last === undefined
          ? `Drag ${lookOf(line).name} across its neighbours`
          : `Let go to wish ${lookOf(line).name} ${beside} ${lookOf(last).name}`}
      </p>
    </>
  );
}
