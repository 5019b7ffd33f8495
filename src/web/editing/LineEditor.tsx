import { useMemo, useState } from "react";
import type { LineEdit, SectionEdit } from "../../building/edits/document.js";
import type { Stroke } from "../../core/model/instance.js";
import type { DrawnTrack, Picture } from "../map/picture.js";
import { moveWord, sharedTracks, sideName, spotAt, stretchOf } from "../map/tracks.js";
import { Entry, orNone, Select } from "../parts/fields.js";
import { EditorHead, NameField, Removal, TextField } from "./editorParts.js";
import { isSamePair, withItem } from "./edits.js";
import type { Editor, NamedLine } from "./useEditor.js";

const MOST_CHOICES = 1000;
/** With a decimal, since an object would put whole numbers first. */
const WIDTHS = { "0.50": "Thin", "0.75": "Light", "1.00": "Regular", "1.50": "Bold", "2.00": "Heavy" };
const DASHES = { "": "Solid", "3,1.5": "Dashed", "1,1": "Dotted", "4,1,1,1": "Dash and dot" };
const DASHED = [3, 1.5];

interface Props {
  editor: Editor;
  line: string;
}

export function LineEditor({ editor, line }: { editor: Editor; line: NamedLine }) {
  const subject = { kind: "line", id: line.id } as const;
  const entry = editor.entryOf(subject);
  const edit = (changes: LineEdit) => editor.edit(subject, changes);
  const stroke = { color: line.color, width: line.width ?? 1, dashes: line.dashes ?? [], ...entry };
  const others = [...editor.lines.values()].filter(({ id }) => id !== line.id).slice(0, MOST_CHOICES);
  const captionField = (label: string, key: "badge" | "legend") => (
    <TextField
      label={label}
      value={entry?.[key]}
      placeholder="Automatic"
      onCommit={(to) => edit({ [key]: to })}
    />
  );
  return (
    <>
      <EditorHead editor={editor} name={line.name} color={stroke.color} />
      <div className="pairs">
        <NameField editor={editor} subject={subject} shown={line.name} />
        <StrokeFields stroke={stroke} onChange={edit} />
        {captionField("Badge", "badge")}
        {captionField("Legend entry", "legend")}
      </div>
      {editor.picture && <Place editor={editor} picture={editor.picture} line={line.id} />}
      <Ends editor={editor} line={line.id} />
      <Sections editor={editor} line={line.id} stroke={stroke} />
      <Removal editor={editor} subject={subject} others={others} />
    </>
  );
}

/** What a drag does, for the keyboard: choose a stretch, and move the line one place at a time. */
function Place({ editor, picture, line }: Props & { picture: Picture }) {
  const tracks = useMemo(() => sharedTracks(picture, line).slice(0, MOST_CHOICES), [picture, line]);
  const choices = useMemo(() => {
    const nameOf = (track: DrawnTrack) => stretchOf(picture, track, [line]).map(stationName).join(" – ");
    const stationName = (node: string) => picture.stations.get(node)?.name ?? "junction";
    return tracks.map((track) => ({ id: String(track.index), name: nameOf(track) }));
  }, [picture, tracks, line]);
  if (tracks.length === 0) return <p className="hint">It shares no track, so it has no place to wish for.</p>;
  const track = tracks.find(({ index }) => index === editor.selection?.track);
  return (
    <div className="place">
      <Select
        label="Its place in the bundle, between"
        choices={track ? choices : orNone("Choose two stations…", choices)}
        value={String(track?.index ?? "")}
        onChange={(index) => editor.select({ kind: "line", id: line, track: Number(index) })}
      />
      {track && <Moves editor={editor} track={track} line={line} />}
    </div>
  );
}

function Moves({ editor, track, line }: Props & { track: DrawnTrack }) {
  const { order, leftAngle } = spotAt(track, 0.49);
  const at = order.indexOf(line);
  const moves = [-1, 1].map((step) => ({ to: at + step, word: moveWord(leftAngle + (step < 0 ? 0 : 180)) }));
  // In the order in which the eye reads them: up before down, left before right.
  if (["down", "right"].includes(moves[0].word)) moves.reverse();
  return (
    <div className="pairs">
      {moves.map(({ to, word }, index) => {
        const neighbour = to < 0 ? undefined : order.at(to);
        // Not `disabled`, which would drop the focus when the line reaches the edge.
        return (
          <button
            key={index}
            aria-disabled={neighbour === undefined}
            onClick={() => neighbour !== undefined && editor.move({ line, track, order, to })}
          >
            <span className="clipped">
              Move {word}
              {neighbour !== undefined && `, past ${editor.lookOf(neighbour).name}`}
            </span>
          </button>
        );
      })}
    </div>
  );
}

function Ends({ editor, line }: Props) {
  const { picture } = editor;
  const ends = picture?.ends.filter((end) => end.line === line);
  return ends?.map((end) => (
    <div key={`${end.track} ${String(end.isAtTo)}`} className="settings">
      <Select
        label={`Its end at ${picture?.stations.get(end.node)?.name ?? "a junction"}`}
        choices={{ "": "Either side", TOP: sideName(end, "TOP"), BOTTOM: sideName(end, "BOTTOM") }}
        value={end.pin ?? ""}
        onChange={(side) => editor.pin(end, side || null)}
      />
    </div>
  ));
}

function StrokeFields({ stroke, onChange }: { stroke: Required<Stroke>; onChange: (to: Stroke) => void }) {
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

/** How it is drawn between two of its stations. */
function Sections({ editor, line, stroke }: Props & { stroke: Required<Stroke> }) {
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
  const choices = orNone("Choose…", editor.stations.filter(isServed));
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
