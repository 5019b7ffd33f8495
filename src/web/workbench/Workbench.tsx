import { useState } from "react";
import { useChoice } from "../parts/address.js";
import { Checkbox, Segments } from "../parts/fields.js";
import { MapCanvas } from "../map/MapCanvas.js";
import { nextPin } from "../map/pins.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { useStateFor } from "../parts/useStateFor.js";
import { MODELS } from "../parts/words.js";
import { About, Heading } from "./About.js";
import { ActiveJob } from "./ActiveJob.js";
import { CheckPanel, useCheck } from "./CheckPanel.js";
import { Downloads } from "./Downloads.js";
import { LineBadge, LineList, useLines } from "./LineList.js";
import { Outcome } from "./Outcome.js";
import { PictureOptions, usePictureOptions } from "./PictureOptions.js";
import { PinPanel, usePins } from "./PinPanel.js";
import { SolveForm } from "./SolveForm.js";
import { isActive, type Subject } from "./subject.js";
import { useLayouts } from "./useLayouts.js";
import { WishCost } from "./WishCost.js";

const STAGES = { before: "Before", after: "After" };

export function Workbench({ onEdited, ...subject }: Subject & { onEdited: () => void }) {
  const { instance, job } = subject;
  const chosenModel =
    useChoice("model", MODELS) ?? job?.model ?? (instance.pinCount > 0 ? "PERIPHERY" : instance.defaultModel);
  const shownModel = job?.model ?? chosenModel;
  const [stage, setStage] = useStateFor<keyof typeof STAGES>(job?.id ?? instance.id, "after");
  const [markCrossings, setMarkCrossings] = useState(false);
  const style = usePictureOptions();
  const lines = useLines(instance);
  const pins = usePins(instance);
  const check = useCheck(instance.id, shownModel);

  const options = { ...style.options, markCrossings, highlight: check.answer?.obstruction };
  const onPage = { ...options, legend: false, endHandles: pins.editing };
  const { solution, unsolved, source, picture, drawing, problem } = useLayouts(
    subject,
    shownModel,
    stage === "before",
    onPage,
  );

  const followed = lines.byId.get(lines.followed ?? "");

  return (
    <div className="workbench">
      <Heading instance={instance} />
      <div className="stage" aria-busy={drawing}>
        <div className="stage-tools">
          {solution && <Segments label="Layout" choices={STAGES} value={stage} onChange={setStage} />}
          <Checkbox label="Mark crossings" checked={markCrossings} onChange={setMarkCrossings} />
        </div>
        <MapCanvas
          picture={picture}
          followed={followed?.id}
          wishes={pins.wishes}
          describeEnd={lines.describeEnd}
          onHover={lines.hover}
          onSelect={lines.select}
          onEnd={(end) => pins.set(end, nextPin(end, pins.wishes))}
        />
        <div className="stage-note">
          {followed && (
            <span className="chip">
              <LineBadge line={followed} />
            </span>
          )}
          {drawing && <span className="chip late">Drawing…</span>}
          <ProblemNote title="The map cannot be drawn" problem={problem} />
        </div>
      </div>
      <div className="panel">
        <section>
          <Outcome job={job} solution={solution} unsolved={unsolved} model={shownModel} />
          {job ? <WishCost job={job} /> : <ActiveJob instanceId={instance.id} />}
          <SolveForm
            {...subject}
            model={chosenModel}
            proven={solution?.status === "OPTIMAL" && shownModel === chosenModel}
            pinChanges={[...pins.wishes.values()]}
          />
        </section>
        <Downloads name={instance.name} source={source} options={options} />
        <LineList lines={lines} />
        <PinPanel pins={pins} ends={picture?.ends ?? []} lines={lines} solving={isActive(job)} />
        {solution?.crossings !== 0 && <CheckPanel check={check} lines={lines} crosses={!!solution} />}

        <PictureOptions {...style} />
        <About key={instance.id} instance={instance} onEdited={onEdited} />
      </div>
    </div>
  );
}
