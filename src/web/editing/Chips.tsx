import type { Selection } from "../map/picture.js";
import { figure } from "../parts/words.js";
import type { Editor } from "./useEditor.js";

const MOST_SHOWN = { line: 60, station: 12 };

/** A line's name after its colour or, without one, a station's after a ring. */
export function Badge({ name, color }: { name: string; color?: string }) {
  return (
    <>
      <span className={color ? "swatch" : "swatch stop"} style={{ background: color }} />
      <bdi className="clipped">{name}</bdi>
    </>
  );
}

interface Props {
  kind: Selection["kind"];
  items: { id: string; name: string; color?: string }[];
  editor: Editor;
}

/** Buttons that open the editors of lines or of stations. */
export function Chips({ kind, items, editor: { hover, select } }: Props) {
  const hidden = items.length - MOST_SHOWN[kind];
  const follow = (id?: string) => hover(kind === "line" ? id : undefined);
  return (
    <ul className="chips dense bar row">
      {items.slice(0, MOST_SHOWN[kind]).map(({ id, name, color }) => (
        <li key={id}>
          <button
            className="chip"
            data-opens={`${kind} ${id}`}
            onPointerEnter={() => follow(id)}
            onPointerLeave={() => follow()}
            onFocus={({ target }) => target.matches(":focus-visible") && follow(id)}
            onBlur={() => follow()}
            onClick={() => {
              follow();
              select({ kind, id });
            }}
          >
            <Badge name={name} color={color} />
          </button>
        </li>
      ))}
      {hidden > 0 && <li className="hint">and {figure(hidden)} more</li>}
    </ul>
  );
}
