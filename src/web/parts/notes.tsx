import { faultsOf } from "../client/problem.js";
import { withoutFlags } from "./settingWords.js";
import { counted, figure, sentence } from "./words.js";

const FAULTS_SHOWN = 50;

/** Says what went wrong and, for bad input, each place where it did. */
export function ProblemNote({ problem, title }: { problem: Error | null | undefined; title?: string }) {
  if (!problem) return null;
  const faults = faultsOf(problem);
  return (
    <div className="problem" role="alert">
      {title && <strong>{title}</strong>}
      {faults.length === 0 ? (
        <p>{sentence(withoutFlags(problem.message))}</p>
      ) : (
        <ul>
          {faults.slice(0, FAULTS_SHOWN).map((fault, index) => (
            <li key={index}>
              {fault.place && <code>{fault.place}</code>}{" "}
              {withoutFlags(fault.place ? fault.message : sentence(fault.message))}
            </li>
          ))}
          {faults.length > FAULTS_SHOWN && <li>… and {figure(faults.length - FAULTS_SHOWN)} more</li>}
        </ul>
      )}
    </div>
  );
}

export function Warnings({ title, warnings, open }: { title: string; warnings: string[]; open?: boolean }) {
  if (warnings.length === 0) return null;
  return (
    <details className="warnings" open={open}>
      <summary>
        {counted(warnings.length, "note")} {title}
      </summary>
      <ul tabIndex={0} aria-label={`Notes ${title}`}>
        {warnings.map((warning, index) => (
          <li key={index}>{sentence(withoutFlags(warning))}</li>
        ))}
      </ul>
    </details>
  );
}
