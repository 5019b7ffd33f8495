import { withoutFlags } from "./settingWords.js";
import { counted, sentence } from "./words.js";

export function Warnings({ title, warnings, open }: { title: string; warnings: string[]; open?: boolean }) {
  if (warnings.length === 0) return null;
  return (
    <details className="warnings" open={open}>
      <summary>
        {counted(warnings.length, "note")} {title}
      </summary>
      <ul tabIndex={0} aria-label={`Notes ${title}`}>
        {warnings.map((warning, index) => (
          <li key={index}>{sentence(withoutFlags(warning))}</li>
        ))}
      </ul>
    </details>
  );
}
