import { useCallback, useMemo, useState } from "react";
import type { InstanceDetailsFragment, LineFragment } from "../generated/operations.js";
import type { LineEnd } from "../map/picture.js";
import { useStateFor } from "../parts/useStateFor.js";
import { figure } from "../parts/words.js";

const LINES_SHOWN = 30;
const BY_NAME = new Intl.Collator(undefined, { numeric: true });

const nameOf = (line: LineFragment): string => (line.label?.trim() ? line.label : line.id);

export type Lines = ReturnType<typeof useLines>;

/** An instance's lines, and the one that is followed: under the pointer or the focus, or else the one clicked. */
export function useLines({ id, lines }: InstanceDetailsFragment) {
  const [hovered, hover] = useState<string>();
  const [selected, select] = useStateFor<string | undefined>(id, undefined);
  const sorted = useMemo(() => lines.toSorted((a, b) => BY_NAME.compare(nameOf(a), nameOf(b))), [lines]);
  const byId = useMemo(() => new Map(lines.map((line) => [line.id, line])), [lines]);
  const describeEnd = useCallback(
    (end: LineEnd) => {
      const line = byId.get(end.line);
      return `${line ? nameOf(line) : end.line} at ${end.station}`;
    },
    [byId],
  );
  return { sorted, byId, describeEnd, selected, followed: hovered ?? selected, hover, select };
}

export function LineBadge({ line }: { line: LineFragment }) {
  return (
    <>
      <span className="swatch" style={{ background: line.color }} />
      <bdi>{nameOf(line)}</bdi>
    </>
  );
}

export function LineChips({ shown, lines }: { shown: LineFragment[]; lines: Lines }) {
  const { selected, hover, select } = lines;
  return (
    <ul className="chips">
      {shown.slice(0, LINES_SHOWN).map((line) => (
        <li key={line.id}>
          <button
            className="chip"
            aria-pressed={line.id === selected}
            onPointerEnter={() => hover(line.id)}
            onPointerLeave={() => hover(undefined)}
            onFocus={({ target }) => target.matches(":focus-visible") && hover(line.id)}
            onBlur={() => hover(undefined)}
            onClick={() => select(line.id === selected ? undefined : line.id)}
          >
            <LineBadge line={line} />
          </button>
        </li>
      ))}
      {shown.length > LINES_SHOWN && <li className="hint">and {figure(shown.length - LINES_SHOWN)} more</li>}
    </ul>
  );
}

export function LineList({ lines }: { lines: Lines }) {
  const [search, setSearch] = useState("");
  const searchable = lines.sorted.length > LINES_SHOWN;
  const matches = (line: LineFragment) => nameOf(line).toLowerCase().includes(search.toLowerCase());
  return (
    <section aria-label="Lines">
      <h2>Lines</h2>
      {searchable && (
        <input
          type="search"
          aria-label="Find a line"
          placeholder="Find a line"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
      )}
      <LineChips shown={searchable && search ? lines.sorted.filter(matches) : lines.sorted} lines={lines} />
    </section>
  );
}
