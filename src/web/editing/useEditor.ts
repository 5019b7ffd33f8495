/** What is selected, and what each thing that the user does to the map means for the document of edits. */
import { useMemo, useState } from "react";
import type { Edits } from "../../building/edits/document.js";
import type { Side } from "../../core/model/instance.js";
import { useAnswer } from "../client/queries.js";
import type { LineEnd, NodeId, Picture, Selection } from "../map/picture.js";
import { type Move, overtaken, stretchOf } from "../map/tracks.js";
import { byName } from "../parts/words.js";
import type { Subject } from "../workbench/subject.js";
import { type Entry, entryOf, withEnd, withEntry, withOrder } from "./edits.js";
import { Keys, lineKeys, lineName } from "./Keys.js";
import type { Keeping } from "./useDocument.js";

export type NamedLine = Subject["instance"]["lines"][number] & { name: string };
export type Editor = ReturnType<typeof useEditor>;

export function useEditor({ instance, source }: Subject, picture: Picture | undefined, keeping: Keeping) {
  const { document: edits, stored, change } = keeping;
  const [selection, select] = useState<Selection>();
  const [hovered, hover] = useState<string>();

  const original = useAnswer("Names", { id: source.id }).data?.instance;
  const keys = useMemo(() => {
    const stations = original?.stations.map(({ id, position, name, isJunction, interchange }) => ({
      id: String(position ?? id),
      name: isJunction ? null : (name ?? id),
      interchange,
    }));
    return { lines: lineKeys(original?.lines ?? []), stations: new Keys("stations", stations ?? []) };
  }, [original]);

  const lines = useMemo(() => {
    const named = instance.lines.map((line) => ({ ...line, name: lineName(line) }));
    return new Map(named.sort(byName).map((line) => [line.id, line]));
  }, [instance.lines]);
  const stations = useMemo(() => [...(picture?.stations.values() ?? [])].sort(byName), [picture]);
  const stripIds = useMemo(() => {
    if (!picture?.isStrip) return undefined;
    const shown = [...picture.stations.values()].sort((a, b) => Number(a.id) - Number(b.id));
    return keys.stations.originalIds(stored, shown);
  }, [picture, keys, stored]);

  const keyOf = ({ kind, id }: Selection) =>
    kind === "line" ? keys.lines.keyOf(edits, id) : keys.stations.keyOf(edits, stripIds?.get(id) ?? id);
  const lineKey = (id: string) => keyOf({ kind: "line", id });
  const stationKey = (id: NodeId) => keyOf({ kind: "station", id });
  const sectionOf = ({ kind }: Selection) => (kind === "line" ? "lines" : "stations");

  return {
    keeping,
    picture,
    keys,
    lines,
    stations,
    /** Until the names have come, an edit could only speak of ids. */
    selection: original ? selection : undefined,
    select,
    hover,
    followed: lines.get(hovered ?? (selection?.kind === "line" ? selection.id : ""))?.id,
    lookOf: (id: string) => lines.get(id) ?? { id, name: id, color: "gray" },
    keyOf,
    /** By their ids where one name stands for both. */
    pairOf(a: NodeId, b: NodeId): [string, string] {
      return stationKey(a) === stationKey(b) ? [a, b] : [stationKey(a), stationKey(b)];
    },
    entryOf: (subject: Selection) => entryOf(edits, sectionOf(subject), keyOf(subject)),
    originalName: (subject: Selection) => keys[sectionOf(subject)].originalName(keyOf(subject)),

    edit(subjects: Selection | Selection[], changes: Entry): void {
      if (changes.hidden ?? changes.mergeInto) select(undefined);
      const editOne = (before: Edits, one: Selection) =>
        withEntry(before, sectionOf(one), keyOf(one), changes);
      change((before) => [subjects].flat().reduce(editOne, before));
    },
    move: (move: Move): void => {
      if (!picture || !original || overtaken(move).length === 0) return;
      const goesLeft = move.to < move.order.indexOf(move.line);
      const orders = overtaken(move).map((other) => {
        const [from, to] = stretchOf(picture, move.track, [move.line, other]).map(stationKey);
        const [left, right] = (goesLeft ? [move.line, other] : [other, move.line]).map(lineKey);
        return { between: [from, to] as [string, string], left, right };
      });
      select({ kind: "line", id: move.line, track: move.track.index });
      change((before) => orders.reduce(withOrder, before));
    },
    pin: (end: LineEnd, side: Side | null): void => {
      // The document looks along the line towards its end.
      const isLeft = (side === "TOP") === end.isAtTo;
      const [line, at] = [lineKey(end.line), stationKey(end.node)];
      change((before) =>
        withEnd(before, { line, at, side: side === null ? "free" : isLeft ? "left" : "right" }),
      );
    },
  };
}
