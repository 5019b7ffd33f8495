/** Long lists, as tables with pages. The search, the filters and the page are in the address. */
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { WholeJobConnectionFragment as Connection } from "../generated/operations.js";
import { navigate, useChoice, useParameter, withParameters } from "../parts/address.js";
import { Search } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { figure } from "../parts/words.js";

const PAGE_SIZE = 20;

type Page<Row> = Connection & { nodes: Row[] };

export interface Column<Row> {
  head: ReactNode;
  className?: string;
  cell: (row: Row) => ReactNode;
}

interface TableProps<Row> {
  label: string;
  /** The first names the row. */
  columns: Column<Row>[];
}

interface ListingProps<Row> extends TableProps<Row> {
  page: Page<Row> | undefined;
  problem: Error | null;
  /** Said in place of a table without rows. */
  empty: string;
  /** Said below a table with rows. */
  hint?: string;
}

export const usePage = () => ({ first: PAGE_SIZE, after: useParameter("after") });

/** The props of a control for one parameter. A new choice starts at the first page. */
export function useFilter<Key extends string>(name: string, choices: Partial<Record<Key, string>>) {
  const onChange = (value: string) => navigate(withParameters({ [name]: value, after: null }));
  return { choices, value: useChoice(name, choices) ?? ("" as const), onChange };
}

/** A field for the parameter `search`, with other controls beside it. */
export function Filters({ children, ...words }: { label: string; hint?: string; children?: ReactNode }) {
  const find = (search: string) => navigate(withParameters({ search, after: null }), { replace: true });
  return (
    <div className="filters row">
      <Search {...words} value={useParameter("search") ?? ""} onChange={find} />
      {children}
    </div>
  );
}

export function Listing<Row extends { id: string }>(props: ListingProps<Row>) {
  const { page, problem, empty, hint, ...table } = props;
  return (
    <>
      <ProblemNote problem={problem} />
      {page?.nodes.length === 0 && <p className="empty quiet">{empty}</p>}
      {!!page?.nodes.length && <Table rows={page.nodes} {...table} />}
      {!!page?.nodes.length && hint && <p className="hint">{hint}</p>}
      {page && <Pager {...page} />}
    </>
  );
}

export const mapLink = (to: string, name: string) => <Link to={to}>{name || "Unnamed"}</Link>;

export function Table<Row extends { id: string }>(props: TableProps<Row> & { rows: Row[] }) {
  const { label, rows, columns } = props;
  return (
    <div className="scrolling" tabIndex={0} role="group" aria-label={label}>
      <table>
        <thead>
          <tr>
            {columns.map(({ head, className }, index) => (
              <th key={index} className={className}>
                {head}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id}>
              <th scope="row">{columns[0].cell(row)}</th>
              {columns.slice(1).map(({ cell, className }, index) => (
                <td key={index} className={className}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Cursors lead only forward, so those of the earlier pages travel in the history entry. */
export function Pager({ nodes, totalCount, pageInfo }: Page<unknown>) {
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
