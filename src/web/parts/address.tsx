// The URL is the page's state: whatever should survive a reload or the back button is kept in it.
import { type ComponentProps, type MouseEvent, useEffect, useSyncExternalStore } from "react";

type Parameters = Record<string, string | null | undefined>;

function listen(listener: () => void): () => void {
  addEventListener("popstate", listener);
  return () => removeEventListener("popstate", listener);
}

export function useAddress(): URL {
  return new URL(useSyncExternalStore(listen, () => location.href));
}

export function useParameter(name: string): string | undefined {
  return useAddress().searchParams.get(name) ?? undefined;
}

/** A parameter that must be one of the keys of `choices`. Anything else counts as unset. */
export function useChoice<Key extends string>(name: string, choices: Record<Key, unknown>): Key | undefined {
  const value = useParameter(name);
  return (Object.keys(choices) as Key[]).find((key) => key === value);
}

export function navigate(
  to: string,
  { replace = false, state }: { replace?: boolean; state?: unknown } = {},
) {
  history[replace ? "replaceState" : "pushState"](state, "", to);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** The URL with some parameters changed; an empty one is left out. */
export function withParameters(changes: Parameters, base = location.href): string {
  const url = new URL(base, location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  return url.pathname + url.search;
}

export function Link({ to, ...props }: { to: string } & ComponentProps<"a">) {
  const follow = (event: MouseEvent) => {
    if (event.button !== 0 || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(to);
    scrollTo(0, 0);
  };
  return <a href={to} onClick={follow} {...props} />;
}

export function useTitle(title: string | undefined): void {
  useEffect(() => {
    document.title = title ? `${title} · Uncross` : "Uncross";
  }, [title]);
}
