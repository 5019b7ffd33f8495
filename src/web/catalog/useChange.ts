import { refreshListings, useAction } from "../client/queries.js";

/** An action that changes what the page lists. With a `question`, the user is asked first. */
export function useChange() {
  const { run, ...state } = useAction();
  const make = (work: () => Promise<unknown>, question?: string) => {
    if (!question || confirm(question)) run(() => work().then(() => refreshListings()));
  };
  return { make, ...state };
}
