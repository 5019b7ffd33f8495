/** What the page asks where a file can be read in several ways, and nothing in it says which is meant. */
import { getBOMEncoding } from "@exodus/bytes/encoding-browser.js";
import { createRoot } from "react-dom/client";
import { faultsOf } from "../client/problem.js";
import { uploadFile } from "../client/transport.js";
import type { ReadOptionsInput } from "../generated/operations.js";
import { Dialog } from "../parts/Dialog.js";
import { fromBase64 } from "../parts/saving.js";
import { withoutFlags } from "../parts/settingWords.js";
import { sentence } from "../parts/words.js";
import { bytesIn } from "./sources.js";

/** Bytes that are not UTF-8 fit many encodings, and only somebody who knows the names can tell which is right. */
export const ENCODINGS = {
  "windows-1252": "Western European",
  "windows-1250": "Central European",
  "windows-1257": "Baltic",
  "windows-1254": "Turkish",
  "windows-1251": "Cyrillic",
  "windows-1253": "Greek",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  "windows-1258": "Vietnamese",
  "windows-874": "Thai",
  shift_jis: "Japanese (Shift-JIS)",
  "euc-jp": "Japanese (EUC-JP)",
  gbk: "Simplified Chinese",
  big5: "Traditional Chinese",
  "euc-kr": "Korean",
  "iso-8859-2": "Central European (ISO)",
  "koi8-r": "Cyrillic (KOI8)",
  ibm866: "Cyrillic (DOS)",
  macintosh: "Western European (Mac)",
  "utf-16le": "Unicode (UTF-16LE)",
  "utf-16be": "Unicode (UTF-16BE)",
};

const NAMES_SHOWN = 4;
const SAMPLE_BYTES = 2000;
/** The part of a cell, a string or an element that lies around a letter outside ASCII. */
const NAME = /[^,;\t"|<>\r\n]{0,24}\P{ASCII}[^,;\t"|<>\r\n]{0,24}/gu;

/** No text holds these, so they give away a wrong encoding, or a picture. */
const CONTROL = /(?![\t\r\n])\p{Cc}/u;

/** A byte-order mark outranks the encoding. Unless `fatal`, bytes that mean nothing become U+FFFD. */
export function decode(bytes: Uint8Array, { encoding = "utf-8", fatal = true } = {}): string {
  const decoder = new TextDecoder(getBOMEncoding(bytes) ?? encoding, { fatal });
  try {
    return decoder.decode(bytes);
  } catch {
    throw new Error(`Part of the file is not in the encoding ${decoder.encoding}.`);
  }
}

/** Starts among ASCII letters, and so at the start of a character in any encoding. */
function sampleOf(bytes: Uint8Array): Uint8Array {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 127) - 24);
  return bytes.subarray(start, start + SAMPLE_BYTES);
}

/** How the doubtful names in some samples would read. Undefined if the samples cannot be in that encoding. */
function previewOf(samples: Uint8Array[], encoding: string): string | undefined {
  // Nearly any bytes fit UTF-16, but real text in it has zero bytes.
  if (encoding.startsWith("utf-16") && !samples.some((bytes) => bytes.includes(0))) return undefined;
  try {
    // As a stream, since a sample may end within a character.
    const texts = samples.map((bytes) =>
      new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true }),
    );
    if (texts.some((text) => CONTROL.test(text))) return undefined;
    const names = new Set(
      texts.flatMap((text) => text.match(NAME) ?? text.slice(0, 48)).map((name) => name.trim()),
    );
    return [...names].slice(0, NAMES_SHOWN).join(" · ");
  } catch {
    return undefined;
  }
}

interface Question {
  title: string;
  hint: string;
  answers: { label: string; preview?: string; options: ReadOptionsInput }[];
}

type Answering = (options: ReadOptionsInput) => void;

function encodingQuestion(samples: Uint8Array[]): Question {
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
  const faults = faultsOf(error);
  const undecoded = faults.flatMap(({ undecodedLines }) => undecodedLines ?? []);
  const spelling = encodingQuestion(undecoded.map(fromBase64));
  if (undecoded.length > 0 && spelling.answers.length > 0) return spelling;
  const answers = faults.flatMap(({ message, retryWith }) => {
    // A setting that a reading leaves open must not undo an earlier answer.
    const given = Object.entries(retryWith ?? {}).filter(([, value]) => value !== null);
    const label = message.replace(/^(.*): --.*$/s, "$1");
    return retryWith ? [{ label, options: Object.fromEntries(given) }] : [];
  });
  if (answers.length === 0) return undefined;
  return { title: "How is the table meant?", hint: sentence(withoutFlags(faults[0].message)), answers };
}

export function Answers({ question, onAnswer }: { question: Question; onAnswer: Answering }) {
  return (
    <>
      <p className="hint">{question.hint}</p>
      <div className="answers dense stack">
        {question.answers.map(({ label, preview, options }) => (
          <button key={label} onClick={() => onAnswer(options)}>
            {preview && <bdi>{preview}</bdi>} <span className={preview && "hint"}>{label}</span>
          </button>
        ))}
      </div>
    </>
  );
}

/** Asks in a dialog, over whichever view is open. */
export function ask(file: File, question: Question): Promise<ReadOptionsInput> {
  const holder = document.body.appendChild(document.createElement("div"));
  const root = createRoot(holder);
  return new Promise<ReadOptionsInput>((resolve, reject) => {
    const skip = () => reject(new Error("It was left unread, since it can be read in several ways."));
    root.render(
      <Dialog title={`${file.name}: ${question.title}`} onClose={skip}>
        <Answers question={question} onAnswer={resolve} />
        <button onClick={skip}>Skip this file</button>
      </Dialog>,
    );
  }).finally(() => {
    root.unmount();
    holder.remove();
  });
}

/** For a file that goes to the service as text. Unlike `File.text`, it asks rather than replace a letter. */
export async function readText(file: File): Promise<string> {
  const bytes = await bytesIn(file);
  try {
    return decode(bytes);
  } catch {
    const { encoding } = await ask(file, encodingQuestion([sampleOf(bytes)]));
    return decode(bytes, { encoding: encoding ?? undefined });
  }
}

/** Sends such a file ahead, as it may be too large for a request, and gives its id. */
export const uploadText = async (file: File) => uploadFile(new File([await readText(file)], file.name));
