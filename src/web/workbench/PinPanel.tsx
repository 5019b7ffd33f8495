import { useState } from "react";
import type { InstanceDetailsFragment, Side } from "../generated/operations.js";
import type { LineEnd } from "../map/picture.js";
import { pinOf, sideName, type Wishes } from "../map/pins.js";
import { Select } from "../parts/fields.js";
import { useStateFor } from "../parts/useStateFor.js";
import { counted, figure, sentence } from "../parts/words.js";
import type { Lines } from "./LineList.js";
import { SOLVE_FORM } from "./SolveForm.js";

const ENDS_SHOWN = 30;
const NO_WISHES: Wishes = new Map();

export function usePins({ id, pinCount }: InstanceDetailsFragment) {
  const [editing, setEditing] = useState(false);
  const [wishes, setWishes] = useStateFor(id, NO_WISHES);
  return {
    editing,
    wishes,
    stored: pinCount,
    toggleEditing: () => {
      setEditing(!editing);
      setWishes(NO_WISHES);
    },
    set({ key, line, track, port, pin }: LineEnd, side: Side | null) {
      const next = new Map(wishes);
      if (side === pin) next.delete(key);
      else next.set(key, { line, track, port, side });
      setWishes(next);
    },
  };
}

interface Props {
  pins: ReturnType<typeof usePins>;
  ends: LineEnd[];
  lines: Lines;
  solving: boolean;
}

export function PinPanel({ pins, ends, lines, solving }: Props) {
  const { editing, wishes, stored } = pins;
  const ofSelected = ends.filter(({ line }) => line === lines.selected);
  const others = ends.filter((end) => end.line !== lines.selected && (end.pin ?? wishes.has(end.key)));
  const listed = editing ? [...ofSelected, ...others] : [];
  return (
    <section aria-label="Pins">
      <div className="section-head">
        <h2>{stored > 0 ? counted(stored, "pinned end") : "Pins"}</h2>
        <button onClick={pins.toggleEditing}>
          {!editing ? "Pin ends" : wishes.size > 0 ? "Discard changes" : "Done"}
        </button>
      </div>
      <p className="hint">
        {editing
          ? "Click an end on the map to send it to the other side, or choose a line above. "
          : "Hold a line’s end to one side, and see what it costs."}
      </p>
      {listed.slice(0, ENDS_SHOWN).map((end) => (
        <div key={end.key} className="pin">
          <Select
            label={lines.describeEnd(end)}
            choices={{
              "": "Free",
              TOP: sentence(sideName(end, "TOP")),
              BOTTOM: sentence(sideName(end, "BOTTOM")),
            }}
            value={pinOf(end, wishes) ?? ""}
            onChange={(side) => pins.set(end, side || null)}
          />
        </div>
      ))}
      {listed.length > ENDS_SHOWN && <p className="hint">and {figure(listed.length - ENDS_SHOWN)} more</p>}
      {wishes.size > 0 && !solving && (
        <button
          className="primary"
          form={SOLVE_FORM}
          onClick={({ currentTarget }) =>
            currentTarget.form?.parentElement?.scrollIntoView({ block: "nearest" })
          }
        >
          See what it costs
        </button>
      )}
    </section>
  );
}
