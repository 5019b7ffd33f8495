import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { useChange } from "../client/queries.js";
import { type Fields, IconButton, submitting } from "./fields.js";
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
  onSubmit: (fields: Fields) => Promise<unknown>;
}

export function FormDialog({ title, onClose, deed, onSubmit, children }: FormProps) {
  const { make, busy, error } = useChange();
  return (
    <Dialog title={title} onClose={onClose}>
      <form className="stack" onSubmit={submitting((fields) => make(() => onSubmit(fields).then(onClose)))}>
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

type OpenerProps = { label: string; title?: string; icon?: string; className?: string };

/** A button that opens a form. */
export function FormButton(props: OpenerProps & Omit<FormProps, "title" | "onClose">) {
  const { label, title = label, icon, className, ...form } = props;
  const [isOpen, setOpen] = useState(false);
  const open = () => setOpen(true);
  return (
    <>
      {icon ? (
        <IconButton label={label} icon={icon} onClick={open} />
      ) : (
        <button className={className} onClick={open}>
          {label}
        </button>
      )}
      {isOpen && <FormDialog title={title} onClose={() => setOpen(false)} {...form} />}
    </>
  );
}
