import { useMemo } from "react";
import { rowsOf } from "../map/LegibleNames.js";
import type { Picture, Station } from "../map/picture.js";
import { Checkbox, Entry } from "../parts/fields.js";
import { EditorHead, NameField, Removal, SideField } from "./editorParts.js";
import { isSamePair, withItem } from "./edits.js";
import type { Editor } from "./useEditor.js";

const NEIGHBOURS_OFFERED = 10;

interface Props {
  editor: Editor;
  station: Station;
}

export function StationEditor({ editor, station }: Props) {
  const subject = { kind: "station", id: station.id } as const;
  const others = useMemo(() => neighboursOf(editor.picture, station), [editor.picture, station]);
  const entry = editor.entryOf(subject);
  const setRows = (text: string) => {
    const rows = text.split("\n").filter((row) => row.trim());
    editor.edit(subject, { rows: rows.length > 0 ? rows : undefined });
  };
  return (
    <>
      <EditorHead editor={editor} name={station.name} />
      <NameField editor={editor} subject={subject} shown={station.name} />
      <div className="pairs">
        <SideField label="Side of its name" editor={editor} ids={[station.id]} />
        <Entry
          label="Rows of its name"
          rows={2}
          value={entry?.rows?.join("\n") ?? drawnRowsOf(station)}
          onCommit={setRows}
        />
      </div>
      {!editor.picture?.isStrip && <Ties editor={editor} station={station} others={others} />}
      <Removal editor={editor} subject={subject} others={others} />
    </>
  );
}

/** As the picture breaks it, so that joining the rows is a change too. Its label may hold other names as well. */
function drawnRowsOf({ label, shown }: Station): string {
  const drawn = label ? rowsOf(label).join("\n") : shown;
  return drawn.replace(/\s/g, "") === shown.replace(/\s/g, "") ? drawn : shown;
}

const interchangeOf = ({ id, mark }: Station) => mark.dataset.interchange ?? id;

/** A second click takes the entry back, and leaves the two as the data has them. */
function Ties({ editor, station, others }: Props & { others: Station[] }) {
  const { document, change } = editor.keeping;
  return (
    <details>
      <summary>One interchange with</summary>
      <div className="pairs">
        {others.map((other) => {
          const between = editor.pairOf(station.id, other.id);
          const isTheirs = (tie: { between: string[] }) => isSamePair(tie.between, between);
          const entry = document.ties?.find(isTheirs);
          return (
            <Checkbox
              key={other.id}
              label={<bdi>{other.name}</bdi>}
              checked={entry ? entry.tied !== false : interchangeOf(other) === interchangeOf(station)}
              onChange={(tied) =>
                change((before) => withItem(before, "ties", isTheirs, entry ? undefined : { between, tied }))
              }
            />
          );
        })}
      </div>
    </details>
  );
}

/** The stations that it could sensibly be merged into or tied to, the nearest first. */
function neighboursOf(picture: Picture | undefined, station: Station): Station[] {
  const others = [...(picture?.stations.values() ?? [])].filter(({ id }) => id !== station.id);
  if (picture?.isStrip) return others.filter(({ id }) => Math.abs(Number(id) - Number(station.id)) === 1);
  const here = station.mark.getBBox();
  return others
    .map((other) => {
      const { x, y } = other.mark.getBBox();
      return { other, gap: Math.hypot(x - here.x, y - here.y) };
    })
    .sort((a, b) => a.gap - b.gap)
    .slice(0, NEIGHBOURS_OFFERED)
    .map(({ other }) => other);
}
