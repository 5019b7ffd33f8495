/** The first two keys of an exported library. */
export const LIBRARY_FORMAT = { format: "uncross-library", version: 2 } as const;

/** Version 1 is version 2 without batches and runs. */
export const READ_VERSIONS: readonly unknown[] = [1, 2];
