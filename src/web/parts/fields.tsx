import { type ReactNode, type SyntheticEvent, useId } from "react";

interface ChoiceProps<Key extends string> {
  label: string;
  choices: Partial<Record<Key, string>>;
  value: Key;
  onChange: (value: Key) => void;
}

export function Select<Key extends string>({ label, choices, value, onChange }: ChoiceProps<Key>) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.target.value as Key)}>
        {(Object.keys(choices) as Key[]).map((key) => (
          <option key={key} value={key}>
            {choices[key]}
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
      {(Object.keys(choices) as Key[]).map((key) => (
        <label key={key}>
          <input type="radio" name={name} checked={key === value} onChange={() => onChange(key)} />
          {choices[key]}
        </label>
      ))}
    </div>
  );
}

export function Checkbox(props: { label: string; checked: boolean; onChange: (checked: boolean) => void }) {
  return (
    <label className="checkbox">
      <input
        type="checkbox"
        checked={props.checked}
        onChange={(event) => props.onChange(event.target.checked)}
      />
      {props.label}
    </label>
  );
}

export function Field({ label, children }: { label: string; children: ReactNode }) {
  return (
    <label className="field">
      <span>{label}</span>
      {children}
    </label>
  );
}

export function FileButton(props: {
  label: string;
  className?: string;
  multiple?: boolean;
  onFiles: (files: File[]) => void;
}) {
  return (
    <label className={`button ${props.className ?? ""}`}>
      {props.label}
      <input
        type="file"
        className="unseen"
        multiple={props.multiple}
        onChange={({ target }) => {
          if (target.files?.length) props.onFiles([...target.files]);
          // Else the same file, once mended, could not be chosen again.
          target.value = "";
        }}
      />
    </label>
  );
}

/** A form's submit handler that stays on the page. */
export function submitting(handle: (field: (name: string) => string) => void) {
  return (event: SyntheticEvent<HTMLFormElement>) => {
    event.preventDefault();
    const fields = new FormData(event.currentTarget);
    handle((name) => {
      const value = fields.get(name);
      return typeof value === "string" ? value.trim() : "";
    });
  };
}
