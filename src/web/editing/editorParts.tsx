/** What the editors of a line and of a station have in common. */
import { useState } from "react";
import type { Selection } from "../map/picture.js";
import { Entry, orNone, Select } from "../parts/fields.js";
import { Badge } from "./Chips.js";
import { SIDES } from "./edits.js";
import type { Editor } from "./useEditor.js";

interface Props {
  editor: Editor;
  subject: Selection;
}

export function EditorHead({ editor, ...look }: { editor: Editor; name: string; color?: string }) {
  return (
    <div className="spread bar">
      <h2 tabIndex={-1} className="bar">
        <Badge {...look} />
      </h2>
      <button onClick={() => editor.select(undefined)}>Done</button>
    </div>
  );
}

type TextProps = { label: string; value?: string; placeholder?: string; onCommit: (text?: string) => void };

/** Emptied, it gives the default back. */
export function TextField({ value = "", onCommit, ...field }: TextProps) {
  const commit = (text: string) => onCommit(text && text !== field.placeholder ? text : undefined);
  return <Entry {...field} value={value} maxLength={200} dir="auto" enterKeyHint="done" onCommit={commit} />;
}

export function NameField({ editor, subject, shown }: Props & { shown: string }) {
  const original = editor.originalName(subject);
  // The rows of the old name would hide the new one.
  return (
    <TextField
      label="Name"
      value={editor.entryOf(subject)?.label ?? (editor.keeping.busy ? original : shown)}
      placeholder={original}
      onCommit={(label) => editor.edit(subject, { label, rows: undefined })}
    />
  );
}

export function SideField({ label, editor, ids }: { label: string; editor: Editor; ids: string[] }) {
  const subjects = ids.map((id): Selection => ({ kind: "station", id }));
  const sides = [...new Set(subjects.map((subject) => editor.entryOf(subject)?.side ?? ""))];
  return (
    <Select<keyof typeof SIDES | "" | "Several">
      label={label}
      choices={{ "": "Automatic", ...SIDES }}
      value={sides.length === 1 ? sides[0] : "Several"}
      onChange={(side) => side !== "Several" && editor.edit(subjects, { side: side || undefined })}
    />
  );
}

/** Merging takes a second step, since the arrow keys change a list's value at once. */
export function Removal({ editor, subject, others }: Props & { others: { id: string; name: string }[] }) {
  const [target, setTarget] = useState("");
  const merge = () => editor.edit(subject, { mergeInto: editor.keyOf({ kind: subject.kind, id: target }) });
  return (
    <div className="field-and-button">
      {others.length > 0 && (
        <>
          <Select
            label="Merge into"
            choices={orNone("Choose…", others)}
            value={target}
            onChange={setTarget}
          />
          <button disabled={!target} onClick={merge}>
            Merge
          </button>
        </>
      )}
      <button onClick={() => editor.edit(subject, { hidden: true })}>Hide {subject.kind}</button>
    </div>
  );
}
