import type { ComponentProps } from "react";
import { Link } from "wouter";
import { withParameters } from "../parts/address.js";
import { Checkbox, toggled } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { type EarlierMap, PARTS } from "./useEarlierMap.js";

type Props = { earlier: EarlierMap; error?: Error | null; busy: boolean } & ComponentProps<"button">;

/** The foot of a panel of choices, with the button that makes the map. */
export function Closing({ earlier: { map, dropped, setDropped }, error, busy, children, ...button }: Props) {
  const [deed, doing] = map ? ["Update the map", "Updating the map…"] : ["Make the map", "Making the map…"];
  return (
    <section className="closing">
      {map && (
        <fieldset className="row">
          <legend>
            “<bdi>{map.name}</bdi>” keeps its
          </legend>
          {Object.keys(PARTS).map((part) => (
            <Checkbox
              key={part}
              label={part}
              checked={!dropped.includes(part)}
              onChange={(isKept) => setDropped(toggled(dropped, part, !isKept))}
            />
          ))}
        </fieldset>
      )}
      <ProblemNote problem={error} />
      <div className="field-and-button">
        <button className="primary" aria-busy={busy} {...button}>
          {children ?? (busy ? doing : deed)}
        </button>
        <Link className="button" to={map ? `/maps/${map.id}` : "/"} replace>
          Cancel
        </Link>
      </div>
      {map && (
        <p className="hint">
          <Link to={withParameters({ map: null })} replace>
            Make a separate map instead
          </Link>
        </p>
      )}
    </section>
  );
}
