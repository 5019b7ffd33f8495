import type { ReactNode } from "react";
import { Link } from "wouter";

export interface Column<Row> {
  head: ReactNode;
  className?: string;
  cell: (row: Row) => ReactNode;
}

interface Props<Row> {
  label: string;
  rows: Row[];
  /** The first names the row. */
  columns: Column<Row>[];
  /** Said in place of a table without rows. */
  empty: string;
}

export const MapLink = ({ to, name }: { to: string; name: string }) => (
  <Link to={to}>{name || "Unnamed"}</Link>
);

export const actionColumn = <Row,>(cell: Column<Row>["cell"]): Column<Row> => ({
  head: <span className="unseen">Actions</span>,
  className: "action",
  cell,
});

export function Table<Row extends { id: string }>({ label, rows, columns, empty }: Props<Row>) {
  if (rows.length === 0) return <p className="empty quiet">{empty}</p>;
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
