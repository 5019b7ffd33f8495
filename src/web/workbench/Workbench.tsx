import * as Tabs from "@radix-ui/react-tabs";
import { useEffect, useState } from "react";
import { hasCode } from "../client/problem.js";
import { EditTab } from "../editing/EditTab.js";
import { Badge } from "../editing/Chips.js";
import { UndoButtons } from "../editing/EditList.js";
import { useDroppedDocument } from "../importing/Importer.js";
import { MapCanvas } from "../map/MapCanvas.js";
import { Checkbox, Segments } from "../parts/fields.js";
import { Heading } from "../parts/views.js";
import { ProblemNote, Warnings } from "../parts/notes.js";
import { sizeOf } from "../parts/words.js";
import { CheckPanel, OrderTab } from "./OrderTab.js";
import { Downloads } from "./Downloads.js";
import { ActiveJob, Changes, FixedCrossings, IgnoredPins, Refusal, WishPrice } from "./Notes.js";
import { Outcome } from "./Outcome.js";
import { PictureOptions } from "./PictureOptions.js";
import { SchematicProgress, STYLES } from "./Schematic.js";
import { SourceTab } from "./SourceTab.js";
import { nameOf, type Subject } from "./subject.js";
import { type Bench, useWorkbench } from "./useWorkbench.js";

const STAGES = { before: "Before", after: "After" };
const TABS = { edit: "Edit", order: "Order", look: "Look", download: "Download", source: "Data" };
const READERS_TABS = { download: TABS.download, look: TABS.look };

export function Workbench(subject: Subject) {
  const bench = useWorkbench(subject);
  const { map, instance, job, model, solution, style, keeping, editor, isReadOnly } = bench;
  useDroppedDocument(keeping.load);
  const [tab, setTab] = useState(isReadOnly ? "download" : "edit");
  useEffect(() => editor.selection && setTab("edit"), [editor.selection]);
  const mark = (isOn: boolean) => keeping.changeLook({ markCrossings: isOn || undefined });

  return (
    <div className="workbench">
      <Heading title={nameOf(subject) || "Unnamed"} about={sizeOf(instance)} />
      <Stage {...bench} />
      <div className="panel">
        <section aria-label="Result">
          <Outcome {...bench} />
          {!job && !isReadOnly && <ActiveJob instanceId={instance.id} />}
          {!bench.showsBefore && <Changes {...bench} />}
          <Checkbox label="As printed" checked={bench.isAsPrinted} onChange={bench.setAsPrinted} />
          <Checkbox label="Mark crossings" checked={!!keeping.document.look?.markCrossings} onChange={mark} />
          <FixedCrossings {...bench} />
          <IgnoredPins count={instance.pinCount} model={model} />
          <Warnings title="on your edits" warnings={map?.warnings ?? instance.editWarnings} open />
          <Warnings title="on the order" warnings={job?.warnings ?? []} open />
          <Warnings title="on the schematic" warnings={style.warnings} />
        </section>
        <Tabs.Root value={tab} onValueChange={setTab}>
          <Tabs.List className="tabs" aria-label="Tools">
            {Object.entries(isReadOnly ? READERS_TABS : TABS).map(([key, label]) => (
              <Tabs.Trigger key={key} value={key}>
                {label}
              </Tabs.Trigger>
            ))}
          </Tabs.List>
          <Tabs.Content className="tab" value={tab} tabIndex={-1}>
            {tab === "edit" && <EditTab editor={editor} name={nameOf(subject)} />}
            {tab === "order" && <OrderTab {...bench} />}
            {tab === "order" && solution?.crossings !== 0 && <CheckPanel {...bench} />}
            {tab === "look" && <PictureOptions {...bench} />}
            {tab === "download" && <Downloads {...bench} />}
            {tab === "source" && <SourceTab {...bench} />}
          </Tabs.Content>
        </Tabs.Root>
      </div>
    </div>
  );
}

/** The map, and what floats above it. */
function Stage(bench: Bench) {
  const { instance, job, solution, stage, style, keeping, editor, isBusy, failure, isReadOnly } = bench;
  return (
    <div ref={bench.watchWidth} className="stage" aria-busy={isBusy}>
      <div className="stage-tools floating">
        {instance.kind === "NETWORK" && !isReadOnly && (
          <Segments label="Style" choices={STYLES} value={style.style} onChange={style.choose} />
        )}
        {(solution ?? job) && (
          <Segments label="Order" choices={STAGES} value={stage} onChange={bench.setStage} />
        )}
      </div>
      <MapCanvas
        picture={editor.picture}
        followed={editor.followed}
        onHover={editor.hover}
        editing={isReadOnly ? undefined : editor}
      />
      <SchematicProgress {...style} />
      {!isReadOnly && <UndoButtons {...keeping} />}
      <div className="stage-note">
        <div role="status">
          {solution && stage === "after" && <WishPrice {...bench} solution={solution} />}
        </div>
        {editor.followed !== undefined && (
          <span className="chip">
            <Badge {...editor.lookOf(editor.followed)} />
          </span>
        )}
        {isBusy && !style.isPending && <span className="chip late">Drawing…</span>}
      </div>
      {keeping.problem && (
        <div className="refusal floating stack">
          <Refusal title="That change was not made" problem={keeping.problem} />
          <button onClick={keeping.dismiss}>Close</button>
        </div>
      )}
      {failure && (
        <div className="stage-card floating">
          {hasCode(failure, "LIMIT_EXCEEDED") ? (
            <p>
              <strong>Too large to draw.</strong> Its lines can still be ordered, and the order downloaded as
              data.
            </p>
          ) : (
            <ProblemNote title="The map cannot be drawn" problem={failure} />
          )}
        </div>
      )}
    </div>
  );
}
