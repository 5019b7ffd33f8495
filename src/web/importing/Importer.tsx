import { useWindowEvent } from "@mantine/hooks";
import { useEffect, useState } from "react";
import { Link, useRoute } from "wouter";
import { checkMap } from "../../maps/document.js";
import { type Answer, refreshListings, request, useReadOnly } from "../client/queries.js";
import { uploadFile } from "../client/transport.js";
import { looksLikeDocument } from "../editing/edits.js";
import { asSection, createMap, readOptionsOf } from "../editing/storing.js";
import type { ReadOptionsInput } from "../generated/operations.js";
import { navigate, withParameters } from "../parts/address.js";
import { Dialog } from "../parts/Dialog.js";
import { ProblemNote } from "../parts/notes.js";
import { ask, decode, questionIn, readText } from "./ReadQuestion.js";
import { bytesIn, sourcesOf, useFileDrop } from "./sources.js";

/** A larger file is a source, and need not be parsed here to tell. */
const MOST_DOCUMENT_BYTES = 16 * 2 ** 20;

type DocumentTaker = (file: File) => Promise<void>;
type Imported = Answer<"ImportFile">["importInstance"] & { options: ReadOptionsInput };

const CHOSEN = "uncross:files";

/** Hands files to the Importer, as a drop would. */
export const importFiles = (files: File[]) => dispatchEvent(new CustomEvent(CHOSEN, { detail: files }));

let documentTaker: DocumentTaker | undefined;

/** While the view that calls this is open, a dropped map file goes to it. */
export function useDroppedDocument(take: DocumentTaker): void {
  useEffect(() => {
    documentTaker = take;
    return () => (documentTaker = undefined);
  });
}

/** Only the shape counts here, so the letters of the names need not be right. */
async function isMapFile(file: File): Promise<boolean> {
  if (file.size > MOST_DOCUMENT_BYTES) return false;
  try {
    return looksLikeDocument(JSON.parse(decode(await bytesIn(file), { fatal: false })));
  } catch {
    return false;
  }
}

/**
 * Takes the files that are dropped anywhere on the page, or chosen in one of its views. One file opens with its
 * choices. Several, and those for a library, are read with the usual ones, and with the answer to any question.
 */
export function Importer() {
  const libraryId = useRoute("/libraries/:id")[1]?.id;
  const mapId = useRoute("/maps/:id")[1]?.id;
  const [isChoosing] = useRoute("/files/:id");
  const [reading, setReading] = useState<File>();
  const [failures, setFailures] = useState<{ file: File; fileId?: string; problem: Error }[]>([]);

  async function importAsking(file: File, fileId: string, options: ReadOptionsInput): Promise<Imported> {
    try {
      const { importInstance } = await request("ImportFile", { input: { fileId, libraryId, options } });
      return { ...importInstance, options };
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
    const mapFiles = files.filter((_, at) => areMapFiles[at]);
    const sources = files.filter((_, at) => !areMapFiles[at]);
    // A map file that comes with one source is that source's.
    const companion = mapFiles.length === 1 && sources.length === 1 && !libraryId ? mapFiles[0] : undefined;
    for (const file of companion ? sources : files) {
      setReading(file);
      let fileId: string | undefined;
      try {
        if (mapFiles.includes(file)) {
          if (!documentTaker)
            throw new Error("This is a map file. Drop it on its map, or together with its data.");
          await documentTaker(file);
          continue;
        }
        const document = companion ? checkMap(JSON.parse(await readText(companion))) : {};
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

  useWindowEvent(CHOSEN, ({ detail }: CustomEvent<File[]>) => void store(detail));
  const takesDrops = !useReadOnly();
  const dragging = useFileDrop((files) => takesDrops && importFiles(files));
  const close = () => setFailures([]);

  return (
    <>
      {dragging && takesDrops && (
        <div className="drop-veil">{libraryId ? "Drop to add to this library" : "Drop to open"}</div>
      )}
      <div role="status">{reading && <p className="toast late">Reading {reading.name}…</p>}</div>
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
    </>
  );
}
