import { figure } from "../parts/words.js";
import type { Editor } from "./useEditor.js";

const LINES_SHOWN = 60;

export function LineBadge({ name, color }: { name: string; color: string }) {
  return (
    <>
      <span className="swatch" style={{ background: color }} />
      <bdi>{name}</bdi>
    </>
  );
}

export function LineChips({ ids, editor }: { ids: string[]; editor: Editor }) {
  const { hover, select, lookOf } = editor;
  return (
    <ul className="chips">
      {ids.slice(0, LINES_SHOWN).map((id) => (
        <li key={id}>
          <button
            className="chip"
            data-opens={`line ${id}`}
            onPointerEnter={() => hover(id)}
            onPointerLeave={() => hover(undefined)}
            onFocus={({ target }) => target.matches(":focus-visible") && hover(id)}
            onBlur={() => hover(undefined)}
            onClick={() => {
              hover(undefined);
              select({ kind: "line", id });
            }}
          >
            <LineBadge name={lookOf(id).name} color={lookOf(id).color} />
          </button>
        </li>
      ))}
      {ids.length > LINES_SHOWN && <li className="hint">and {figure(ids.length - LINES_SHOWN)} more</li>}
    </ul>
  );
}
