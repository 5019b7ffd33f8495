import type { PropsWithChildren, ReactNode } from "react";

/** The title of a view, with a line about it below, and what can be done with it beside. */
export function Heading({ title, about, children }: PropsWithChildren<{ title: string; about: ReactNode }>) {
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
