/** What the page asks where a file can be read in several ways, and nothing in it says which is meant. */
import { Problem } from "../client/problem.js";
import type { ReadOptionsInput } from "../generated/operations.js";
import { fromBase64 } from "../parts/saving.js";
import { withoutFlags } from "../parts/settingWords.js";
import { sentence } from "../parts/words.js";
import { ENCODINGS, previewOf } from "./encodings.js";

export interface Question {
  title: string;
  hint: string;
  answers: { label: string; preview?: string; options: ReadOptionsInput }[];
}

type Answering = (options: ReadOptionsInput) => void;

export function encodingQuestion(samples: Uint8Array[]): Question {
  return {
    title: "Which spelling is right?",
    hint: "The file does not say how its letters are stored. Choose the row in which the names read correctly.",
    answers: Object.entries(ENCODINGS)
      .map(([encoding, label]) => ({ label, preview: previewOf(samples, encoding), options: { encoding } }))
      .filter(({ preview }) => preview !== undefined),
  };
}

/** The question that a failed read comes down to, if the user's answer can mend it. */
export function questionIn(error: unknown): Question | undefined {
  const faults = error instanceof Problem ? error.faults : [];
  const undecoded = faults.flatMap(({ undecodedLines }) => undecodedLines ?? []);
  const spelling = encodingQuestion(undecoded.map(fromBase64));
  if (undecoded.length > 0 && spelling.answers.length > 0) return spelling;
  const answers = faults.flatMap(({ message, retryWith }) => {
    // A setting that a reading leaves open must not undo an earlier answer.
    const given = Object.entries(retryWith ?? {}).filter(([, value]) => value !== null);
    return retryWith
      ? [{ label: message.replace(/^(.*): --.*$/s, "$1"), options: Object.fromEntries(given) }]
      : [];
  });
  if (answers.length === 0) return undefined;
  return { title: "How is the table meant?", hint: sentence(withoutFlags(faults[0].message)), answers };
}

export function Answers({ question, onAnswer }: { question: Question; onAnswer: Answering }) {
  return (
    <>
      <p className="hint">{question.hint}</p>
      <div className="answers stack">
        {question.answers.map(({ label, preview, options }) => (
          <button key={label} onClick={() => onAnswer(options)}>
            {preview && <bdi>{preview}</bdi>} <span className={preview && "hint"}>{label}</span>
          </button>
        ))}
      </div>
    </>
  );
}
