/** The first two keys of an exported library. */
export const LIBRARY_FORMAT = { format: "uncross-library", version: 1 } as const;
