const RIGHT_TO_LEFT = /^\P{L}*(?=[\p{L}\u200F])[\u0590-\u08FF\u200F\uFB1D-\uFDFF\uFE70-\uFEFC]/u;

/** A name runs as its first letter does. */
export const isRightToLeft = (text: string): boolean => RIGHT_TO_LEFT.test(text);

/** In a list of names that runs from the left, one that runs from the right keeps its digits on its own side. */
export const withNamesIsolated = (list: string): string =>
  isRightToLeft(list)
    ? list
    : list
        .split(/(: | – | \/ )/)
        .map((name) => (isRightToLeft(name) ? `\u2067${name}\u2069` : name))
        .join("");
