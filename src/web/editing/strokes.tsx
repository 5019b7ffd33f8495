/** How a line is drawn: as a whole, and between two of its stations. */
import { useState } from "react";
import type { SectionEdit } from "../../building/edits/document.js";
import type { Stroke } from "../../core/model/instance.js";
import { Entry, Select } from "../parts/fields.js";
import { TextField } from "./editorParts.js";
import { isSamePair, withItem } from "./edits.js";
import type { Editor } from "./useEditor.js";

/** With a decimal, since an object would put whole numbers first. */
const WIDTHS = { "0.50": "Thin", "0.75": "Light", "1.00": "Regular", "1.50": "Bold", "2.00": "Heavy" };
const DASHES = { "": "Solid", "3,1.5": "Dashed", "1,1": "Dotted", "4,1,1,1": "Dash and dot" };
const DASHED = [3, 1.5];

export function StrokeFields({
  stroke,
  onChange,
}: {
  stroke: Required<Stroke>;
  onChange: (to: Stroke) => void;
}) {
  const { color, width, dashes } = stroke;
  const recolor = (text: string) => onChange({ color: text.replace(/^(?=[\da-f]{6}$)/i, "#") || undefined });
  return (
    <>
      <div className="field-and-button">
        <Entry label="Colour" value={color} spellCheck={false} enterKeyHint="done" onCommit={recolor} />
        <Entry type="color" label="Pick a colour" value={color} onCommit={recolor} />
      </div>
      <Select<string>
        label="Width"
        choices={WIDTHS}
        value={width.toFixed(2)}
        onChange={(next) => onChange({ width: Number(next) })}
      />
      <Select<string>
        label="Stroke"
        choices={DASHES}
        value={dashes.join()}
        onChange={(next) => onChange({ dashes: next ? next.split(",").map(Number) : [] })}
      />
    </>
  );
}

export function Sections({
  editor,
  line,
  stroke,
}: {
  editor: Editor;
  line: string;
  stroke: Required<Stroke>;
}) {
  const { picture, keys, keeping } = editor;
  const { document } = keeping;
  const key = editor.keyOf({ kind: "line", id: line });
  const own = document.sections?.filter((section) => section.line === key) ?? [];
  const edit = (between: [string, string], changes: Partial<SectionEdit>) => {
    const isIt = (other: SectionEdit) => other.line === key && isSamePair(other.between, between);
    keeping.change((before) =>
      withItem(before, "sections", isIt, { line: key, between, ...before.sections?.find(isIt), ...changes }),
    );
  };

  const [[from, to], setEnds] = useState(["", ""]);
  const isServed = ({ id }: { id: string }) =>
    picture?.tracksByNode.get(id)?.some(({ atFrom }) => atFrom.includes(line));
  const choices = [{ id: "", name: "Choose…" }, ...editor.stations.filter(isServed)].map(
    ({ id, name }): [string, string] => [id, name],
  );
  return (
    <details>
      <summary>Style a part of it{own.length > 0 && ` (${own.length})`}</summary>
      {own.map(({ between, legend, ...look }) => (
        <fieldset key={JSON.stringify(between)} className="pairs styled-part">
          <legend>{between.map((end) => keys.stations.shownName(document, end)).join(" – ")}</legend>
          <StrokeFields stroke={{ ...stroke, ...look }} onChange={(changes) => edit(between, changes)} />
          <TextField
            label="In the legend"
            value={legend}
            onCommit={(text) => edit(between, { legend: text })}
          />
        </fieldset>
      ))}
      <div className="pairs">
        <Select label="From" choices={choices} value={from} onChange={(id) => setEnds([id, to])} />
        <Select label="To" choices={choices} value={to} onChange={(id) => setEnds([from, id])} />
      </div>
      <button
        disabled={!from || !to || from === to}
        onClick={() => edit(editor.pairOf(from, to), { dashes: DASHED })}
      >
        Style this part
      </button>
    </details>
  );
}
