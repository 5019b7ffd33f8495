import { type ComponentProps, type ReactNode, type SyntheticEvent, useEffect, useId, useRef } from "react";

interface ChoiceProps<Key extends string> {
  label: string;
  /** As a list where the keys are users' text or numbers, whose order an object would not keep. */
  choices: Partial<Record<Key, string>> | (Key | { id: Key; name: string })[];
  value: Key;
  onChange: (value: Key) => void;
}

function pairsOf<Key extends string>(choices: ChoiceProps<Key>["choices"]): [Key, string][] {
  if (!Array.isArray(choices)) return Object.entries(choices) as [Key, string][];
  return choices.map((one) => (typeof one === "string" ? [one, one] : [one.id, one.name]));
}

/** Choices that begin with one for nothing. */
export const orNone = <Item,>(name: string, items: Item[]) => [{ id: "", name }, ...items];

/** A value that is not on offer, as a file may hold one, is listed as it is. */
export function Select<Key extends string>({ label, choices, value, onChange }: ChoiceProps<Key>) {
  const id = useId();
  const offered = pairsOf(choices);
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.target.value as Key)}>
        {!offered.some(([key]) => key === value) && <option>{value}</option>}
        {offered.map(([key, text]) => (
          <option key={key} value={key}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

/** Radio buttons that look like one switch. */
export function Segments<Key extends string>({ label, choices, value, onChange }: ChoiceProps<Key>) {
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label={label}>
      {pairsOf(choices).map(([key, text]) => (
        <label key={key}>
          <input type="radio" name={name} checked={key === value} onChange={() => onChange(key)} />
          {text}
        </label>
      ))}
    </div>
  );
}

interface CheckboxProps {
  label: ReactNode;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

type TickProps = CheckboxProps & { hint: string } & Omit<ComponentProps<"li">, "onChange">;

export function Checkbox({ label, checked, onChange }: CheckboxProps) {
  return (
    <label className="checkbox bar">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.target.checked)} />
      {label}
    </label>
  );
}

export const toggled = (items: string[], item: string, isIn: boolean) =>
  isIn ? [...items, item] : items.filter((other) => other !== item);

/** A row of a list of things that can be taken or left. */
export function Tick({ hint, label, checked, onChange, ...row }: TickProps) {
  return (
    <li className="spread bar" {...row}>
      <Checkbox label={label} checked={checked} onChange={onChange} />
      <span className="hint">{hint}</span>
    </li>
  );
}

type Labelled<Tag extends "input" | "button"> = { label: string } & ComponentProps<Tag>;

type FieldProps = Labelled<"input"> & ComponentProps<"textarea">;

/** With `rows`, it takes several lines of text. */
export function Field({ label, ...props }: FieldProps) {
  return (
    <label className="field">
      <span>{label}</span>
      {props.rows ? <textarea dir="auto" {...props} /> : <input {...props} />}
    </label>
  );
}

type SearchProps = Omit<ChoiceProps<string>, "choices"> & { hint?: string };

export function Search({ label, hint = label, value, onChange }: SearchProps) {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={hint}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

type EntryProps = { value: string; onCommit: (value: string) => void } & FieldProps;

/**
 * A field that reports its value when the user is done with it: on Enter, on leaving it, or on closing its picker.
 * It then shows `value` again, so that what was refused does not seem to hold.
 */
export function Entry({ value, onCommit, ...props }: EntryProps) {
  const input = useRef<HTMLInputElement & HTMLTextAreaElement>(null);
  const isTyping = useRef(false);
  useEffect(() => {
    const element = input.current;
    if (!element) return;
    const show = () => {
      isTyping.current = false;
      if (element.value !== value) element.value = value;
    };
    element.oninput = () => (isTyping.current = true);
    // React's `onChange` fires at every key.
    element.onchange = () => {
      if (!element.reportValidity()) return;
      const text = element.value.trim();
      show();
      onCommit(text);
    };
    // A value that arrives from the service must not replace what the user is typing.
    if (!isTyping.current || element !== document.activeElement) show();
  });
  return <Field ref={input} {...props} />;
}

type NumberProps = { value?: number | string | null; onCommit: (value?: number) => void };

export function NumberEntry({ value, onCommit, ...props }: NumberProps & Omit<FieldProps, "value">) {
  const commit = (text: string) => onCommit(numberIn(text));
  return <Entry type="number" step="any" {...props} value={String(value ?? "")} onCommit={commit} />;
}

export const ICONS = {
  delete: "M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9",
  rename: "M3 13l.7-3 7.3-7.3 2.3 2.3L6 12.3zM9.5 4.2l2.3 2.3",
  stop: "M4 4h8v8H4z",
};

export function IconButton({ label, icon, ...props }: { icon: string } & Labelled<"button">) {
  return (
    <button type="button" className="icon" aria-label={label} title={label} {...props}>
      <svg viewBox="0 0 16 16" aria-hidden>
        <path d={icon} />
      </svg>
    </button>
  );
}

type FileProps = { onFiles: (files: File[]) => void } & Labelled<"input">;

export function FileButton({ label, className = "", multiple, onFiles }: FileProps) {
  return (
    <label className={`button ${className}`}>
      {label}
      <input
        type="file"
        className="unseen"
        multiple={multiple}
        onChange={({ target }) => {
          if (target.files?.length) onFiles([...target.files]);
          // Else the same file, once mended, could not be chosen again.
          target.value = "";
        }}
      />
    </label>
  );
}

/** What was entered in a form, by the names of its fields. */
export type Fields = Record<string, string>;

/** A form's submit handler that stays on the page. */
export const submitting = (handle: (fields: Fields) => void) => (event: SyntheticEvent<HTMLFormElement>) => {
  event.preventDefault();
  const entered = [...new FormData(event.currentTarget)] as [string, string][];
  handle(Object.fromEntries(entered.map(([name, text]) => [name, text.trim()])));
};

export const numberIn = (text: string) => (text ? Number(text) : undefined);
