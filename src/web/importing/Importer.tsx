import { createContext, type ReactNode, type RefObject, use, useEffect, useRef, useState } from "react";
import { Link, useRoute } from "wouter";
import type { MapDocument } from "../../maps/document.js";
import { refreshListings, useReadOnly } from "../client/queries.js";
import { request, uploadFile } from "../client/request.js";
import { looksLikeDocument } from "../editing/edits.js";
import { asSection, checked, createMap, readOptionsOf } from "../editing/storing.js";
import { ImportFile, type ImportFileMutation, type ReadOptionsInput } from "../generated/operations.js";
import { navigate, withParameters } from "../parts/address.js";
import { Dialog } from "../parts/Dialog.js";
import { ProblemNote } from "../parts/notes.js";
import { decode, sampleOf } from "./encodings.js";
import { Answers, encodingQuestion, type Question, questionIn } from "./ReadQuestion.js";
import { bytesIn, sourcesOf } from "./sources.js";
import { useFileDrop } from "./useFileDrop.js";

/** A larger file is a source, and need not be parsed here to tell. */
const MOST_DOCUMENT_BYTES = 16 * 2 ** 20;

type DocumentTaker = (file: File) => Promise<void>;
type Imported = ImportFileMutation["importInstance"] & { options: ReadOptionsInput };

interface Importing {
  importFiles: (files: File[]) => void;
  /** For a file that goes to the service as text. Unlike `File.text`, it asks rather than replace a letter. */
  readText: (file: File) => Promise<string>;
  /** Sends such a file ahead, as it may be too large for a request, and gives its id. */
  uploadText: (file: File) => Promise<string>;
  documentTaker: RefObject<DocumentTaker | undefined>;
}

const ImportContext = createContext<Importing | undefined>(undefined);

export function useImporter(): Importing {
  const importing = use(ImportContext);
  if (!importing) throw new Error("A view must lie within the Importer.");
  return importing;
}

/** While the view that calls this is open, a dropped map file goes to it. */
export function useDroppedDocument(take: DocumentTaker): void {
  const { documentTaker } = useImporter();
  useEffect(() => {
    documentTaker.current = take;
    return () => (documentTaker.current = undefined);
  });
}

/** Only the shape counts here, so the letters of the names need not be right. */
async function isMapFile(file: File): Promise<boolean> {
  try {
    return (
      file.size <= MOST_DOCUMENT_BYTES &&
      looksLikeDocument(JSON.parse(decode(await bytesIn(file), { fatal: false })))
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
  const mapId = useRoute("/maps/:id")[1]?.id;
  const [isChoosing] = useRoute("/files/:id");
  const [reading, setReading] = useState<File>();
  const [failures, setFailures] = useState<{ file: File; fileId?: string; problem: Error }[]>([]);
  const documentTaker = useRef<DocumentTaker>(undefined);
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

  async function importAsking(file: File, fileId: string, options: ReadOptionsInput): Promise<Imported> {
    try {
      return {
        ...(await request(ImportFile, { input: { fileId, libraryId, options } })).importInstance,
        options,
      };
    } catch (error) {
      const question = questionIn(error);
      if (!question) throw error;
      return importAsking(file, fileId, { ...options, ...(await ask(file, question)) });
    }
  }

  async function store(given: File[]) {
    setFailures([]);
    setReading(given[0]);
    const files = await sourcesOf(given).catch(() => given);
    const areMapFiles = await Promise.all(files.map(isMapFile));
    const [mapFiles, sources] = [true, false].map((kind) =>
      files.filter((_, at) => areMapFiles[at] === kind),
    );
    // A map file that comes with one source is that source's.
    const companion = mapFiles.length === 1 && sources.length === 1 && !libraryId ? mapFiles[0] : undefined;
    for (const file of companion ? sources : files) {
      setReading(file);
      let fileId: string | undefined;
      try {
        if (mapFiles.includes(file)) {
          if (!documentTaker.current)
            throw new Error("This is a map file. Drop it on its map, or together with its data.");
          await documentTaker.current(file);
          continue;
        }
        const document: MapDocument = companion ? checked(JSON.parse(await readText(companion))) : {};
        fileId = await uploadFile(file);
        if (files.length === 1 && !libraryId) {
          const path = `/files/${fileId}`;
          if (isChoosing)
            navigate(withParameters({ title: null }, path + location.search), { replace: true });
          else navigate(withParameters({ map: mapId }, path));
          continue;
        }
        const { options, ...made } = await importAsking(file, fileId, readOptionsOf(document));
        if (!libraryId) {
          const { id } = await createMap(made, { ...document, read: asSection(options) });
          navigate(companion ? `/maps/${id}` : "/", { replace: file !== sources[0] });
        }
        refreshListings();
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
    <ImportContext value={{ importFiles, readText, uploadText, documentTaker }}>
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
