// Only the query is taken apart: the URL of a Unix socket may have a user and no host, which `URL` refuses.
function split(url: string): [base: string, pairs: string[]] {
  const mark = url.indexOf("?");
  return mark < 0 ? [url, []] : [url.slice(0, mark), url.slice(mark + 1).split("&")];
}

/** As in psql, the last of several values counts, and an empty one is none. */
export function parameterOf(url: string, name: string): string | undefined {
  return new URLSearchParams(split(url)[1].join("&")).getAll(name).at(-1) || undefined;
}

/** Sets parameters, and removes those that are given as undefined. */
export function withParameters(url: string, changes: Record<string, string | undefined>): string {
  const [base, pairs] = split(url);
  const kept = pairs.filter((pair) => pair !== "" && !Object.hasOwn(changes, pair.split("=")[0]));
  const added = Object.entries(changes).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
  );
  return kept.length + added.length === 0 ? base : `${base}?${[...kept, ...added].join("&")}`;
}
