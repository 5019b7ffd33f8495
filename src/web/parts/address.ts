// The URL is the page's state: whatever should survive a reload or the back button is kept in it.
import { useDocumentTitle } from "@mantine/hooks";
import { navigate as navigateBrowser, useSearch } from "wouter/use-browser-location";
import { BASE } from "../client/base.js";

/** Here and in links, a path starts below `BASE`. */
export const navigate: typeof navigateBrowser = (to, options) => navigateBrowser(BASE + String(to), options);

/** Not by wouter's `useSearchParams`, which decodes twice and so makes "A" of a search for "%41". */
export function useParameter(name: string): string | undefined {
  return new URLSearchParams(useSearch()).get(name) ?? undefined;
}

/** A parameter that must be one of the keys of `choices`. Anything else counts as unset. */
export function useChoice<Key extends string>(name: string, choices: Partial<Record<Key, unknown>>) {
  const value = useParameter(name);
  return (Object.keys(choices) as Key[]).find((key) => key === value);
}

/** The URL with some parameters changed; an empty one is left out. */
export function withParameters(
  changes: Record<string, string | null | undefined>,
  path = location.pathname.slice(BASE.length) + location.search,
): string {
  const url = new URL(path, location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  return url.pathname + url.search;
}

/** For a choice that is no step for the back button. */
export function setParameters(changes: Parameters<typeof withParameters>[0]): void {
  navigate(withParameters(changes), { replace: true, state: history.state as unknown });
}

/** The path at which the view began. */
export const firstPath = (): string =>
  (history.state as { firstPath?: string } | null)?.firstPath ?? location.pathname;

/** Gives the view another address. Back then leaves it, and does not lead to what it was before. */
export function continueAt(path: string, parameters: Parameters<typeof withParameters>[0] = {}): void {
  navigate(withParameters(parameters, path), { replace: true, state: { firstPath: firstPath() } });
}

export function useTitle(title: string | undefined): void {
  useDocumentTitle(title ? `${title} · Uncross` : "Uncross");
}
