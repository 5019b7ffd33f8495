import { useState } from "react";
import type { UploadOptions } from "../client/request.js";
import { Dialog } from "../parts/Dialog.js";
import { Checkbox, Field, submitting } from "../parts/fields.js";
import { sentence } from "../parts/words.js";

const MODES = ["tram", "subway", "rail", "bus", "ferry", "all"];

export function FeedDialog(props: { onChoose: (options: UploadOptions) => void; onClose: () => void }) {
  const [modes, setModes] = useState<string[]>([]);
  const choose = (routes: string) =>
    props.onChoose({ modes: modes.includes("all") ? "all" : modes.join(), routes });
  return (
    <Dialog title="Import a GTFS feed" onClose={props.onClose}>
      <form onSubmit={submitting((field) => choose(field("routes")))}>
        <p className="quiet">
          With nothing chosen you get the rail-bound routes, or all if the feed has none.
        </p>
        <fieldset className="row">
          <legend>Modes</legend>
          {MODES.map((mode) => (
            <Checkbox
              key={mode}
              label={sentence(mode)}
              checked={modes.includes(mode)}
              onChange={(on) => setModes(on ? [...modes, mode] : modes.filter((other) => other !== mode))}
            />
          ))}
        </fieldset>
        <Field label="Routes">
          <input name="routes" placeholder="Names or ids, such as 1, 2, U5" />
        </Field>
        <div className="row">
          <button className="primary">Import</button>
          <button type="button" onClick={props.onClose}>
            Cancel
          </button>
        </div>
      </form>
    </Dialog>
  );
}
