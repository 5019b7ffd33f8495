import { useMemo } from "react";
import type { Picture, DrawnTrack } from "../map/picture.js";
import { sideName } from "../map/pins.js";
import { moveWord, sharedTracks, spotAt, stretchOf } from "../map/tracks.js";
import { Select } from "../parts/fields.js";
import { sentence } from "../parts/words.js";
import { EditorHead, NameField, Removal, TextField } from "./editorParts.js";
import { Sections, StrokeFields } from "./strokes.js";
import type { Editor, NamedLine } from "./useEditor.js";

const MOST_CHOICES = 1000;

export function LineEditor({ editor, line }: { editor: Editor; line: NamedLine }) {
  const subject = { kind: "line", id: line.id } as const;
  const entry = editor.entryOf(subject);
  const stroke = { color: line.color, width: line.width ?? 1, dashes: line.dashes ?? [], ...entry };
  const others = [...editor.lines.values()].filter(({ id }) => id !== line.id).slice(0, MOST_CHOICES);
  return (
    <>
      <EditorHead editor={editor} name={line.name} color={stroke.color} />
      <div className="pairs">
        <NameField editor={editor} subject={subject} shown={line.name} />
        <StrokeFields stroke={stroke} onChange={(changes) => editor.edit(subject, changes)} />
        <TextField
          label="Badge"
          value={entry?.badge}
          placeholder="Automatic"
          onCommit={(badge) => editor.edit(subject, { badge })}
        />
        <TextField
          label="Legend entry"
          value={entry?.legend}
          placeholder="Automatic"
          onCommit={(legend) => editor.edit(subject, { legend })}
        />
      </div>
      {editor.picture && <Place editor={editor} picture={editor.picture} line={line.id} />}
      <Ends editor={editor} line={line.id} />
      <Sections editor={editor} line={line.id} stroke={stroke} />
      <Removal editor={editor} subject={subject} others={others} />
    </>
  );
}

/** What a drag does, for the keyboard: choose a stretch, and move the line one place at a time. */
function Place({ editor, picture, line }: { editor: Editor; picture: Picture; line: string }) {
  const tracks = useMemo(() => sharedTracks(picture, line).slice(0, MOST_CHOICES), [picture, line]);
  const choices = useMemo(() => {
    const nameOf = (track: DrawnTrack) => stretchOf(picture, track, [line]).map(stationName).join(" – ");
    const stationName = (node: string) => picture.stations.get(node)?.name ?? "junction";
    return tracks.map((track): [string, string] => [String(track.index), nameOf(track)]);
  }, [picture, tracks, line]);
  if (tracks.length === 0) return <p className="hint">It shares no track, so it has no place to wish for.</p>;
  const track = tracks.find(({ index }) => index === editor.selection?.track);
  return (
    <div className="place">
      <Select
        label="Its place in the bundle, between"
        choices={track ? choices : [["", "Choose two stations…"], ...choices]}
        value={String(track?.index ?? "")}
        onChange={(index) => editor.select({ kind: "line", id: line, track: Number(index) })}
      />
      {track && <Moves editor={editor} track={track} line={line} />}
    </div>
  );
}

function Moves({ editor, track, line }: { editor: Editor; track: DrawnTrack; line: string }) {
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

function Ends({ editor, line }: { editor: Editor; line: string }) {
  const { picture } = editor;
  return picture?.ends
    .filter((end) => end.line === line)
    .map((end) => (
      <div key={`${end.track} ${String(end.isAtTo)}`} className="settings">
        <Select
          label={`Its end at ${picture.stations.get(end.node)?.name ?? "a junction"}`}
          choices={{
            "": "Either side",
            TOP: sentence(sideName(end, "TOP")),
            BOTTOM: sentence(sideName(end, "BOTTOM")),
          }}
          value={end.pin ?? ""}
          onChange={(side) => editor.pin(end, side || null)}
        />
      </div>
    ));
}
