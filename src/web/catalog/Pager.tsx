import { navigate, useParameter, withParameters } from "../parts/address.js";
import { figure } from "../parts/words.js";

const PAGE_SIZE = 20;

interface Page {
  nodes: unknown[];
  totalCount: number;
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export function usePage() {
  return { first: PAGE_SIZE, after: useParameter("after") };
}

/** A new filter or order starts at the first page. */
export function refilter(changes: Record<string, string>, { replace = false } = {}): void {
  navigate(withParameters({ ...changes, after: null }), { replace });
}

/** Cursors lead only forward, so those of the earlier pages travel in the history entry. */
export function Pager({ page: { nodes, totalCount, pageInfo } }: { page: Page }) {
  const { after } = usePage();
  if (!after && !pageInfo.hasNextPage) return null;
  const earlier = Array.isArray(history.state) ? (history.state as string[]) : [];
  const turnBack = () => navigate(withParameters({ after: earlier.at(-1) }), { state: earlier.slice(0, -1) });
  const turnOn = () =>
    navigate(withParameters({ after: pageInfo.endCursor }), { state: [...earlier, after ?? ""] });
  // Someone who came by a link has no earlier cursors, and so no known place in the list.
  const start = after && earlier[0] !== "" ? undefined : earlier.length * PAGE_SIZE;
  const shown = start === undefined ? nodes.length : `${figure(start + 1)}–${figure(start + nodes.length)}`;
  return (
    <nav className="spread bar" aria-label="Pages">
      <span className="quiet">
        {shown} of {figure(totalCount)}
      </span>
      <button disabled={!after} onClick={turnBack}>
        {after && earlier.length === 0 ? "First" : "Previous"}
      </button>
      <button disabled={!pageInfo.hasNextPage} onClick={turnOn}>
        Next
      </button>
    </nav>
  );
}
