import { createContext, type ReactNode, type RefObject, use, useEffect, useRef, useState } from "react";
import { Link, useRoute } from "wouter";
import { refreshListings } from "../client/queries.js";
import { request, uploadFile } from "../client/request.js";
import { looksLikeEdits } from "../editing/edits.js";
import { ImportFile, type ReadOptionsInput } from "../generated/operations.js";
import { navigate, withParameters } from "../parts/address.js";
import { Dialog } from "../parts/Dialog.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { useReadOnly } from "../parts/useReadOnly.js";
import { decode, sampleOf } from "./encodings.js";
import { Answers, encodingQuestion, type Question, questionIn } from "./ReadQuestion.js";
import { useFileDrop } from "./useFileDrop.js";

/** A larger file is a map, and need not be parsed here to tell. */
const MOST_EDITS_BYTES = 4 * 2 ** 20;

type EditsTaker = (file: File) => Promise<void>;

interface Importing {
  importFiles: (files: File[]) => void;
  /** For a file that goes to the service as text. Unlike `File.text`, it asks rather than replace a letter. */
  readText: (file: File) => Promise<string>;
  /** Sends such a file ahead, as it may be too large for a request, and gives its id. */
  uploadText: (file: File) => Promise<string>;
  editsTaker: RefObject<EditsTaker | undefined>;
}

const ImportContext = createContext<Importing | undefined>(undefined);

export function useImporter(): Importing {
  const importing = use(ImportContext);
  if (!importing) throw new Error("A view must lie within the Importer.");
  return importing;
}

/** While the view that calls this is open, a dropped document of edits goes to it. */
export function useDroppedEdits(take: EditsTaker): void {
  const { editsTaker } = useImporter();
  useEffect(() => {
    editsTaker.current = take;
    return () => (editsTaker.current = undefined);
  });
}

const bytesIn = async (file: File) => new Uint8Array(await file.arrayBuffer());

/** Only the shape counts here, so the letters of the names need not be right. */
async function holdsEdits(file: File): Promise<boolean> {
  try {
    return (
      file.size <= MOST_EDITS_BYTES &&
      looksLikeEdits(JSON.parse(decode(await bytesIn(file), { fatal: false })))
    );
  } catch {
    return false;
  }
}

/** A question about a file as a dialog, whose answer can be awaited. */
function useQuestions() {
  const [dialog, setDialog] = useState<ReactNode>();
  const ask = (file: File, question: Question) =>
    new Promise<ReadOptionsInput>((resolve, reject) => {
      const skip = () => reject(new Error("It was left unread, since it can be read in several ways."));
      setDialog(
        <Dialog key={file.name} title={`${file.name}: ${question.title}`} onClose={skip}>
          <Answers question={question} onAnswer={resolve} />
          <button onClick={skip}>Skip this file</button>
        </Dialog>,
      );
    }).finally(() => setDialog(undefined));
  return { ask, dialog };
}

/**
 * Takes the files that are dropped anywhere on the page, or chosen in one of its views. One file opens with its
 * choices. Several, and those for a library, are read with the usual ones, and with the answer to any question.
 */
export function Importer({ children }: { children: ReactNode }) {
  const libraryId = useRoute("/libraries/:id")[1]?.id;
  const [reading, setReading] = useState<File>();
  const [failures, setFailures] = useState<{ file: File; fileId?: string; problem: Error }[]>([]);
  const editsTaker = useRef<EditsTaker>(undefined);
  const { ask, dialog } = useQuestions();

  async function readText(file: File): Promise<string> {
    const bytes = await bytesIn(file);
    try {
      return decode(bytes);
    } catch {
      const { encoding } = await ask(file, encodingQuestion([sampleOf(bytes)]));
      return decode(bytes, { encoding: encoding ?? undefined });
    }
  }

  const uploadText = async (file: File) => uploadFile(new File([await readText(file)], file.name));

  async function importAsking(file: File, fileId: string, options: ReadOptionsInput = {}): Promise<void> {
    try {
      await request(ImportFile, { input: { fileId, libraryId, options } });
    } catch (error) {
      const question = questionIn(error);
      if (!question) throw error;
      await importAsking(file, fileId, { ...options, ...(await ask(file, question)) });
    }
  }

  async function store(files: File[]) {
    setFailures([]);
    for (const file of files) {
      setReading(file);
      let fileId: string | undefined;
      try {
        if (await holdsEdits(file)) {
          if (!editsTaker.current)
            throw new Error("These are edits. Open the map that they are for, and drop them there.");
          await editsTaker.current(file);
          continue;
        }
        fileId = await uploadFile(file);
        if (files.length === 1 && !libraryId) {
          navigate(`/files/${fileId}`);
          continue;
        }
        await importAsking(file, fileId);
        refreshListings();
        if (!libraryId) navigate("/", { replace: file !== files[0] });
      } catch (error) {
        setFailures((earlier) => [...earlier, { file, fileId, problem: error as Error }]);
      }
    }
    setReading(undefined);
  }

  const importFiles = (files: File[]) => void store(files);
  // A file dropped on an open question would take its place, and the first would wait for ever.
  const takesDrops = !useReadOnly() && !dialog;
  const dragging = useFileDrop((files) => takesDrops && importFiles(files));
  const close = () => setFailures([]);

  return (
    <ImportContext value={{ importFiles, readText, uploadText, editsTaker }}>
      {children}
      {dragging && takesDrops && (
        <div className="drop-veil">{libraryId ? "Drop to add to this library" : "Drop to open"}</div>
      )}
      <div role="status">{reading && !dialog && <p className="toast late">Reading {reading.name}…</p>}</div>
      {dialog}
      {failures.length > 0 && !reading && (
        <Dialog title="Not imported" onClose={close}>
          <div className="failures stack" tabIndex={0} role="group" aria-label="Faults">
            {failures.map(({ file, fileId, problem }, index) => (
              <div key={index}>
                <ProblemNote title={file.name} problem={problem} />
                {fileId && (
                  <Link to={withParameters({ library: libraryId }, `/files/${fileId}`)} onClick={close}>
                    Choose how to read it
                  </Link>
                )}
              </div>
            ))}
          </div>
          <button autoFocus onClick={close}>
            Close
          </button>
        </Dialog>
      )}
    </ImportContext>
  );
}
