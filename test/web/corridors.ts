/** Line B lies inside A, so it costs one crossing to have its two ends on different sides. */
export const NESTED = {
  name: "Nested",
  stations: ["West", "Mill", "Square", "Abbey", "East"],
  lines: [
    { id: "A", from: 1, to: 5 },
    { id: "B", from: 2, to: 4 },
  ],
};

/** P, Q and R interleave in pairs, which forces one crossing. S has no part in it. */
export const TANGLED = {
  name: "Tangled",
  stations: 9,
  lines: [
    { id: "P", from: 1, to: 4 },
    { id: "Q", from: 2, to: 5 },
    { id: "R", from: 3, to: 6 },
    { id: "T", from: 1, to: 7 },
    { id: "S", from: 8, to: 9 },
  ],
};
