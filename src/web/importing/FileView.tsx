/** What a file holds, and the choices that make a map of it. */
import { useEffect, useMemo, useState } from "react";
import { useAction, useAnswer } from "../client/queries.js";
import { entryOf, withEntry } from "../editing/edits.js";
import { lineKeys } from "../editing/Keys.js";
import type { Change } from "../editing/storing.js";
import type { ReadOptionsInput } from "../generated/operations.js";
import { markLines } from "../map/picture.js";
import { useParameter } from "../parts/address.js";
import { FileButton } from "../parts/fields.js";
import { Heading, Missing, Pending } from "../parts/views.js";
import { ProblemNote, Warnings } from "../parts/notes.js";
import { useDraft } from "../parts/hooks.js";
import { sizeOf } from "../parts/words.js";
import { Closing, type EarlierMap, useEarlierMap } from "./earlierMap.js";
import { importFiles } from "./Importer.js";
import { LineTicks, Modes, MoreChoices, TableChoices } from "./ReadChoices.js";
import { Preview, useInspection } from "./Preview.js";
import { Answers, questionIn } from "./ReadQuestion.js";

const FORMATS: Partial<Record<string, string>> = {
  gtfs: "GTFS timetable",
  table: "Table",
  corridor: "Corridor",
  "line-graph": "Line graph",
  geojson: "GeoJSON routes",
  kml: "KML routes",
  shapefile: "Shapefile",
  osm: "OpenStreetMap routes",
};

export function FileView({ id }: { id: string }) {
  const { data, error } = useAnswer("StoredFile", { id });
  const earlier = useEarlierMap();
  if (!data || earlier.isLoading) return <Pending problem={error ?? earlier.error} />;
  if (!data.file) return <Missing what="file" />;
  return <Choices key={earlier.draftName} fileId={id} name={data.file.name} earlier={earlier} />;
}

function Choices({ fileId, name, earlier }: { fileId: string; name: string; earlier: EarlierMap }) {
  const title = useParameter("title");
  const { file, readOptions } = earlier.map?.source ?? {};
  const [{ options, ticks }, setDraft] = useDraft<{ options: ReadOptionsInput; ticks: [string, boolean][] }>(
    `${fileId} ${earlier.draftName}`,
    // Last season's day is not in next season's timetable, and its encoding would garble a file in UTF-8.
    { options: { ...readOptions, ...(file?.id !== fileId && { date: null, encoding: null }) }, ticks: [] },
  );
  const [hovered, hover] = useState<string>();
  const { run, busy, error } = useAction();
  const inspected = useInspection({ fileId, options });
  const { inspection, isReading, problem } = inspected;
  const question = questionIn(problem);
  const change = (more: ReadOptionsInput) => setDraft({ options: { ...options, ...more }, ticks });
  const choices = { inspection, options, change };

  // A line without its tick is hidden by an edit, so that the map file gives the same map anywhere.
  const lines = useMemo(() => inspection?.lines.filter(({ chosen }) => chosen) ?? [], [inspection]);
  const keys = useMemo(() => lineKeys(lines), [lines]);
  const withTicks: Change = (document) =>
    ticks.reduce(
      (sum, [key, isTicked]) => withEntry(sum, "lines", key, { hidden: isTicked ? undefined : true }),
      document,
    );
  const edits = withTicks(earlier.document);
  const isHidden = (id: string) => entryOf(edits, "lines", keys.keyOf(edits, id))?.hidden;
  const unticked = useMemo(
    () => new Set(lines.map(({ id }) => id).filter(isHidden)),
    [lines, ticks, earlier.dropped],
  );
  const tick = (ids: string[], isTicked: boolean) => {
    const more = ids.map((id): [string, boolean] => [keys.keyOf(edits, id), isTicked]);
    setDraft({ options, ticks: [...new Map([...ticks, ...more])] });
  };
  const followed = unticked.has(hovered ?? "") ? undefined : hovered;
  const picture = inspection?.picture;
  useEffect(() => picture && markLines(picture, "unticked", unticked), [picture, unticked]);

  const format = FORMATS[inspection?.format ?? ""] ?? "File";
  const stationCount = inspection?.stationCount;
  const size = stationCount != null && sizeOf({ lineCount: lines.length, stationCount });
  const hasNoMap = isReading || !!problem || unticked.size === lines.length;
  const make = () => earlier.makeMap({ fileId, options, name: title }, withTicks);
  return (
    <div className="workbench">
      <Heading title={title ?? name} about={size ? `${format} · ${size}` : "Choose what goes on the map"} />
      <Preview {...inspected} followed={followed} onHover={hover} />
      <div className="panel">
        {question && (
          <section aria-label={question.title}>
            <h2>{question.title}</h2>
            <Answers question={question} onAnswer={change} />
          </section>
        )}
        {problem && !question && (
          <section>
            <ProblemNote
              title={lines.length > 0 ? "These choices give no map" : "This file gives no map"}
              problem={problem}
            />
            <FileButton label="Choose another file" multiple onFiles={importFiles} />
          </section>
        )}
        <Modes {...choices} />
        {(inspection ?? problem) && !question && <TableChoices {...choices} isOutdated={!!problem} />}
        {lines.length > 0 && <LineTicks lines={lines} unticked={unticked} onTick={tick} onHover={hover} />}
        {(inspection ?? problem) && (
          <section>
            <Warnings title="from reading it" warnings={inspection?.warnings ?? []} />
            <MoreChoices {...choices} />
          </section>
        )}
        <Closing earlier={earlier} error={error} busy={busy} disabled={hasNoMap} onClick={() => run(make)} />
      </div>
    </div>
  );
}
