import { useWindowEvent } from "@mantine/hooks";
import { useState } from "react";
import { FileButton, IconButton } from "../parts/fields.js";
import { SaveButton } from "../parts/saving.js";
import { figure } from "../parts/words.js";
import { type Entry, type Item, type List, type Section, SIDES, withEntry, without } from "./edits.js";
import { type Change, fetchRevision } from "./storing.js";
import type { Keeping } from "./useDocument.js";
import type { Editor } from "./useEditor.js";

const SHOWN_AT_FIRST = 12;

/** Each edit in words, and the change that takes it back. */
function rowsOf({ keeping: { document }, keys }: Editor): { text: string; takeBack: Change }[] {
  const [line, station] = [keys.lines, keys.stations].map(
    (of) => (key: string) => of.shownName(document, key),
  );
  const describe = (section: Section, entry: Entry) => {
    const { label, color, width, dashes, badge, legend, side, rows, hidden, mergeInto } = entry;
    const parts = [
      label && `renamed “${label}”`,
      color && "recoloured",
      width && `${width} times as wide`,
      dashes && (dashes.length > 0 ? "dashed" : "solid"),
      badge && `badge “${badge}”`,
      legend && `“${legend}” in the legend`,
      side && `name ${SIDES[side].toLowerCase()}`,
      rows && `written “${rows.join(" / ")}”`,
      hidden && "hidden",
      mergeInto && `merged into ${keys[section].shownName(document, mergeInto)}`,
    ];
    return parts.filter(Boolean).join(", ") || "unchanged";
  };
  const entries = (section: Section, noun: string) =>
    Object.entries<Entry>(document[section] ?? {}).map(([key, entry]) => ({
      text: `${noun}${keys[section].originalName(key)}: ${describe(section, entry)}`,
      takeBack: ((before) => withEntry(before, section, key, null)) satisfies Change,
    }));
  const items = <Name extends List>(list: Name, words: (item: Item<Name>) => string) =>
    ((document[list] ?? []) as Item<Name>[]).map((item) => ({
      text: words(item),
      takeBack: ((before) => without(before, list, item)) satisfies Change,
    }));
  return [
    ...items(
      "orders",
      ({ between, left, right }) =>
        `Wish: ${line(left)} left of ${line(right)}, going from ${between.map(station).join(" to ")}`,
    ),
    ...items(
      "ends",
      ({ line: key, at, side }) =>
        `Wish: ${line(key)} arrives at ${station(at)} on ${side === "free" ? "either side" : `the ${side}`}`,
    ),
    ...items(
      "ties",
      ({ between, tied }) =>
        `${between.map(station).join(" and ")}: ${tied === false ? "apart" : "one interchange"}`,
    ),
    ...items(
      "sections",
      (part) =>
        `Line ${line(part.line)} from ${part.between.map(station).join(" to ")}: ${describe("lines", part)}`,
    ),
    ...entries("stations", ""),
    ...entries("lines", "Line "),
  ];
}

export function EditList({ editor, name }: { editor: Editor; name: string }) {
  const { change, load, asMap } = editor.keeping;
  const settledText = async () => (await fetchRevision((await asMap()).id, true)).text;
  const [showsAll, setShowsAll] = useState(false);
  const rows = rowsOf(editor);
  return (
    <section aria-label="Your edits">
      <h2>Your edits</h2>
      {rows.length === 0 && (
        <p className="hint">
          Names, strokes and wishes show here. Like moves, they apply again to next season’s data.
        </p>
      )}
      <ul>
        {(showsAll ? rows : rows.slice(0, SHOWN_AT_FIRST)).map(({ text, takeBack }, index) => (
          <li key={index} className="spread bar">
            <span>{text}</span>
            <IconButton
              label={`Take back: ${text}`}
              icon="M4 4l8 8M12 4l-8 8"
              onClick={() => change(takeBack)}
            />
          </li>
        ))}
      </ul>
      {!showsAll && rows.length > SHOWN_AT_FIRST && (
        <button className="plain" onClick={() => setShowsAll(true)}>
          Show all {figure(rows.length)}
        </button>
      )}
      <div className="pairs">
        <SaveButton file={{ name, ending: "map.json", load: settledText }}>Save map file</SaveButton>
        <FileButton label="Open map file" onFiles={([file]) => void load(file)} />
      </div>
    </section>
  );
}

export function UndoButtons({ undo, redo }: Pick<Keeping, "undo" | "redo">) {
  useWindowEvent("keydown", (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
    // A field with text has an undo of its own.
    if (event.target instanceof Element && event.target.matches("input:read-write, textarea")) return;
    event.preventDefault();
    (key === "y" || event.shiftKey ? redo : undo)?.();
  });
  return (
    <div className="undo floating">
      <IconButton
        label="Undo"
        icon="M6 3L3 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H6"
        aria-disabled={!undo}
        onClick={undo}
      />
      <IconButton
        label="Redo"
        icon="M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H10"
        aria-disabled={!redo}
        onClick={redo}
      />
    </div>
  );
}
