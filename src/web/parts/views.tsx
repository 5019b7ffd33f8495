import type { PropsWithChildren, ReactNode } from "react";
import { Link } from "wouter";
import { useTitle } from "./address.js";
import { ProblemNote } from "./notes.js";

/** The title of a view and of its tab, with a line about it below, and what can be done with it beside. */
export function Heading({ title, about, children }: PropsWithChildren<{ title: string; about: ReactNode }>) {
  useTitle(title);
  return (
    <div className="heading row">
      <hgroup>
        <h1>{title}</h1>
        <p className="quiet">{about}</p>
      </hgroup>
      {children}
    </div>
  );
}

/** Stands in for a view whose data is not there. */
export function Pending({ problem }: { problem: Error | null }) {
  return (
    <div className="page">
      {problem ? <ProblemNote problem={problem} /> : <p className="quiet late">Loading…</p>}
    </div>
  );
}

export function Missing({ what }: { what: string }) {
  useTitle("Not found");
  return (
    <div className="page narrow">
      <h1>There is no such {what}</h1>
      <p className="quiet">It may have been deleted, or belong to another workspace.</p>
      <p>
        <Link to="/">Go to the maps</Link>
      </p>
    </div>
  );
}
