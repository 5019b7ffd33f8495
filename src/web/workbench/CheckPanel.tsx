import { useQuery } from "../client/useLoaded.js";
import { Check, type Model } from "../generated/operations.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { useStateFor } from "../parts/useStateFor.js";
import { figure } from "../parts/words.js";
import { LineChips, type Lines } from "./LineList.js";

export function useCheck(id: string, model: Model) {
  const [asked, setAsked] = useStateFor(`${id} ${model}`, false);
  const { data, current, problem } = useQuery(Check, asked ? { id, model } : undefined);
  return { asked, setAsked, problem, answer: current ? data?.instance?.check : undefined };
}

export function CheckPanel(props: { check: ReturnType<typeof useCheck>; lines: Lines; crosses: boolean }) {
  const { asked, setAsked, answer, problem } = props.check;
  const obstruction = answer?.obstruction.flatMap((id) => props.lines.byId.get(id) ?? []) ?? [];
  return (
    <section aria-label="Crossing-free test">
      <div className="section-head">
        <h2>{props.crosses ? "Why can’t it be crossing-free?" : "Can it be crossing-free?"}</h2>
        <button onClick={() => setAsked(!asked)}>{asked ? "Hide" : "Find out"}</button>
      </div>
      <div role="status">
        {asked && !answer && !problem && <p className="hint">Checking…</p>}
        {answer && (
          <p className="hint">
            {answer.crossingFree
              ? "There is an order without any crossing."
              : `These ${figure(obstruction.length)} lines force a crossing by themselves. Without any one of them, the others would not.`}
          </p>
        )}
      </div>
      {obstruction.length > 0 && <LineChips shown={obstruction} lines={props.lines} />}
      <ProblemNote problem={problem} />
    </section>
  );
}
