import { layOutAnew, runThrough, spaceEvenly, straighten } from "../../../schematic/placement/handEdits.js";
import { nameOf } from "../../../schematic/placement/sketch.js";
import { SideField } from "../../editing/editorParts.js";
import type { Editor } from "../../editing/useEditor.js";
import { Checkbox } from "../../parts/fields.js";
import type { Hand } from "./useHand.js";

/** What can be done with the selected stations and junctions. */
export function HandTools({ hand, editor }: { hand: Hand; editor: Editor }) {
  const { sketch, chosen, trial, choose, apply } = hand;
  if (!sketch) return null;
  const stations = [...chosen]
    .map((node) => sketch.graph.topology.nodes[node])
    .filter((node) => node.isStation);
  const selected = chosen.size === 1 ? nameOf(sketch.graph, [...chosen][0]) : `these ${chosen.size}`;
  const applyToRun = (edit: typeof straighten) => apply((before) => edit(before, runThrough(before, chosen)));
  return (
    <div className="hand-tools floating" role="group" aria-label="Shape the map">
      <Checkbox label="Select several" checked={hand.isAdding} onChange={hand.setAdding} />
      <Checkbox label="Stops follow" checked={hand.stopsFollow} onChange={hand.setStopsFollow} />
      {chosen.size > 0 && (
        <div>
          <button onClick={() => choose([...chosen, ...runThrough(sketch, chosen)])}>Whole run</button>
          <button onClick={() => applyToRun(straighten)}>Straighten</button>
          <button onClick={() => applyToRun(spaceEvenly)}>Space evenly</button>
          <button onClick={() => apply((before) => layOutAnew(before, chosen))}>Lay out anew</button>
        </div>
      )}
      {stations.length > 1 && (
        <SideField label="Side of their names" editor={editor} ids={stations.map(({ id }) => id)} />
      )}
      <p aria-live="polite" className={trial?.refusal && "refused"}>
        {trial?.refusal ?? (chosen.size > 0 && `Drag ${selected}, or press Shift and an arrow key.`)}
      </p>
    </div>
  );
}
