import type { ComponentProps } from "react";
import { useAction } from "../client/queries.js";
import { ProblemNote } from "./notes.js";

/** Long enough for any browser to have begun the download. */
const KEEP_MS = 60_000;

export function saveFile(name: string, extension: string, content: Blob): void {
  const words = name.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["map"];
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = `${words.join("-").slice(0, 60)}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MS);
}

export const fromBase64 = (text: string) => Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));

/** The content of a file that came through GraphQL. */
export function bytesOf({ content, encoding }: { content: string; encoding: "TEXT" | "BASE64" }): BlobPart {
  return encoding === "TEXT" ? content : fromBase64(content);
}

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
