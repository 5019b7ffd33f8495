/** Every number by which a reading of a table is chosen. Points are like the logarithm of odds, so they add up. */

/** The most points that each check of `checks.ts` gives or takes. */
export const WEIGHTS = {
  /** For each column whose header names the role that it is given. */
  headers: 3,
  /** Lines are named like lines, and stations are not. */
  names: 2.5,
  /** See `LAYOUTS`. */
  layout: 3,
  /** Lines share stations and tracks. */
  sharing: 2.5,
  /** Signs, times or headers stand where names should, or a line is named like a station. */
  noNames: -7,
  /** Lines have one station. */
  shortLines: -5,
  /** Lines call twice at a station, or make more rings than a network of this size has. */
  tangle: -4,
  /** Columns or rows that belong to the table are not used. */
  leftOut: -4,
  /** Lines fall into many runs. */
  pieces: -2.5,
  /** There are more lines than stations. */
  fewStations: -2.5,
  /** Rows cannot be read. */
  faults: -4,
};

export const POINTS = {
  /** With fewer, the input is no table of lines. */
  least: 1.5,
  /** The user is asked if another map is no further behind the best than this. */
  close: 1,
  /** With so many, no other row is tried as the header, and the first such sheet is read. */
  sure: 7,
  /** For a delimiter that is in every row. */
  splitRows: 6,
};

/** How far a header speaks for a role that it does not name, from -1 to 1. */
export const HEADER_FIT = {
  /** "Name" for the lines or the stations, or "Station 1" for a start. */
  kindred: 0.7,
  /** A header that we do not know, among those that we do. */
  unknown: -0.5,
  /** Each column that has a better word for the same role. */
  outranked: -0.1,
};

/** How far a layout speaks for its shape, from -1 to 1. */
export const LAYOUTS = {
  /** For each of the first two lines with marks: one column of ticks is found in all kinds of tables. */
  marks: 0.5,
  listsInCells: 0.6,
  risingNumbers: 0.6,
  /** Numbers count as rising only up to so many times the count of rows. */
  stationsPerRow: 50,
  /** For a stop per row, if the rows of each line are all over the table. */
  scatteredRows: -0.7,
};

export const SEARCH = {
  /** The header is looked for this far down, under titles and notes. */
  rowsAboveHeader: 50,
  firstRowsTried: 3,
  /** Lines are named on the left. Unheaded numbers further right are more often zones or counts. */
  columnsWithLineNumbers: 3,
  /** Of the first `columns`, the likeliest `columnsPerRole` are tried for each role. */
  columns: 60,
  columnsPerRole: 4,
};

/** Readings are compared on the first rows: as many as fit in `cells`, from `leastRows` to `rows`. */
export const SAMPLE = { rows: 400, leastRows: 12, cells: 20_000, characters: 2 ** 20 };

/** Rows are not in running order if that makes a line so many times as long as the shortest way to join its stations. */
export const DETOURS = {
  sorted: { doubtful: 1.3, wrong: 1.3 },
  shared: { doubtful: 1.3, wrong: 2 },
  // A line's own rows may go out and back again.
  rows: { doubtful: 2.3, wrong: 3 },
};
export const REORDERED_STATIONS = { least: 6, most: 500 };
/** So many names are hardly in the order of the alphabet by chance. */
export const SORTED_NAMES = 7;
