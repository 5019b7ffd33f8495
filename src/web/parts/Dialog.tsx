import { type ReactNode, useEffect, useId, useRef } from "react";
import { refreshListings, useAction } from "../client/queries.js";
import { submitting } from "./fields.js";
import { ProblemNote } from "./notes.js";

interface Props {
  title: string;
  onClose: () => void;
  children: ReactNode;
}

/** A modal dialog that is open for as long as it is rendered. */
export function Dialog({ title, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    return () => {
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  return (
    <dialog ref={dialog} aria-labelledby={heading} onClose={onClose}>
      <h2 id={heading}>{title}</h2>
      {children}
    </dialog>
  );
}

interface FormProps extends Props {
  /** The text of the button that sends it. */
  deed: string;
  /** Once it has succeeded, the dialog closes and what the page lists is loaded anew. */
  onSubmit: (field: (name: string) => string) => Promise<unknown>;
}

export function FormDialog({ title, onClose, deed, onSubmit, children }: FormProps) {
  const { run, busy, error } = useAction();
  const send = async (field: (name: string) => string) => {
    await onSubmit(field);
    refreshListings();
    onClose();
  };
  return (
    <Dialog title={title} onClose={onClose}>
      <form className="stack" onSubmit={submitting((field) => run(() => send(field)))}>
        {children}
        <ProblemNote problem={error} />
        <div className="row">
          <button className="primary" aria-busy={busy}>
            {deed}
          </button>
          <button type="button" onClick={onClose}>
            Cancel
          </button>
        </div>
      </form>
    </Dialog>
  );
}
