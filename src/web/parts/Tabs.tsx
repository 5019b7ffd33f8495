import { type KeyboardEvent, type ReactNode, useId } from "react";

interface Props<Key extends string> {
  label: string;
  tabs: Record<Key, string>;
  value: Key;
  onChange: (value: Key) => void;
  /** The content of the tab that is open. */
  children: ReactNode;
}

export function Tabs<Key extends string>({ label, tabs, value, onChange, children }: Props<Key>) {
  const id = useId();
  const keys = Object.keys(tabs) as Key[];
  const onKeyDown = ({ key }: KeyboardEvent) => {
    const at = keys.indexOf(value);
    const place = { ArrowLeft: at - 1, ArrowRight: (at + 1) % keys.length, Home: 0, End: -1 }[key];
    const next = place === undefined ? undefined : keys.at(place);
    if (next === undefined) return;
    onChange(next);
    document.getElementById(id + next)?.focus();
  };
  return (
    <>
      <div className="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {keys.map((key) => (
          <button
            key={key}
            id={id + key}
            role="tab"
            aria-selected={key === value}
            aria-controls={id}
            tabIndex={key === value ? 0 : -1}
            onClick={() => onChange(key)}
          >
            {tabs[key]}
          </button>
        ))}
      </div>
      <div id={id} className="tab" role="tabpanel" aria-labelledby={id + value}>
        {children}
      </div>
    </>
  );
}
