import { createContext, type ReactNode, use, useState } from "react";
import { type Problem, toProblem } from "../client/problem.js";
import { upload, type UploadOptions } from "../client/request.js";
import { navigate } from "../parts/address.js";
import { Dialog } from "../parts/Dialog.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { FeedDialog } from "./FeedDialog.js";
import { useFileDrop } from "./useFileDrop.js";

interface Importing {
  importFiles: (files: File[]) => void;
  /** How many files have been stored, so that a list knows when to load again. */
  imported: number;
}

const ImportContext = createContext<Importing>({ importFiles: () => undefined, imported: 0 });

export const useImporter = (): Importing => use(ImportContext);

/** Takes the files that are dropped anywhere on the page, or chosen in one of its views. */
export function Importer({ libraryId, children }: { libraryId: string | undefined; children: ReactNode }) {
  const [awaitingChoice, setAwaitingChoice] = useState<File[]>();
  const [reading, setReading] = useState<File>();
  const [failures, setFailures] = useState<{ file: File; problem: Problem }[]>([]);
  const [imported, setImported] = useState(0);

  async function store(files: File[], options: UploadOptions) {
    setAwaitingChoice(undefined);
    for (const file of files) {
      setReading(file);
      try {
        const id = await upload(file, { libraryId, ...(isFeed(file) && options) });
        setImported((count) => count + 1);
        if (!libraryId)
          navigate(files.length === 1 ? `/instances/${id}` : "/", { replace: file !== files[0] });
      } catch (error) {
        setFailures((earlier) => [...earlier, { file, problem: toProblem(error) }]);
      }
    }
    setReading(undefined);
  }

  const importFiles = (files: File[]) => {
    setFailures([]);
    if (files.some(isFeed)) setAwaitingChoice(files);
    else void store(files, {});
  };
  const dragging = useFileDrop(importFiles);

  return (
    <ImportContext value={{ importFiles, imported }}>
      {children}
      {dragging && (
        <div className="drop-veil">{libraryId ? "Drop to add to this library" : "Drop to open"}</div>
      )}
      <div role="status">{reading && <p className="toast">Reading {reading.name}…</p>}</div>
      {awaitingChoice && (
        <FeedDialog
          onChoose={(options) => void store(awaitingChoice, options)}
          onClose={() => setAwaitingChoice(undefined)}
        />
      )}
      {failures.length > 0 && !reading && (
        <Dialog title="Not imported" onClose={() => setFailures([])}>
          <div className="failures" tabIndex={0} role="group" aria-label="Faults">
            {failures.map(({ file, problem }, index) => (
              <ProblemNote key={index} title={file.name} problem={problem} />
            ))}
          </div>
          <button autoFocus onClick={() => setFailures([])}>
            Close
          </button>
        </Dialog>
      )}
    </ImportContext>
  );
}

/** Only decides whether to ask for modes and routes. The server finds the format from the content. */
const isFeed = (file: File): boolean => /\.zip$/i.test(file.name);
