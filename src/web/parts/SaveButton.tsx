import type { ComponentProps } from "react";
import { useAction } from "../client/queries.js";
import { ProblemNote } from "./ProblemNote.js";
import { saveFile } from "./saveFile.js";

interface Props extends ComponentProps<"button"> {
  file: { name: string; ending: string; load: () => Promise<string | null | undefined> };
}

/** Asks the service for a text, and saves it as a file. */
export function SaveButton({ file: { name, ending, load }, ...button }: Props) {
  const { run, busy, error } = useAction();
  const save = async () => {
    const text = await load();
    if (text == null) throw new Error("It has been deleted.");
    saveFile(name, ending, new Blob([text]));
  };
  return (
    <>
      <button aria-busy={busy} onClick={() => run(save)} {...button} />
      {busy && (
        <span className="toast late" role="status">
          Preparing the file…
        </span>
      )}
      <ProblemNote problem={error} />
    </>
  );
}
