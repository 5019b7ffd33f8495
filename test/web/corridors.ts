import { randomCorridor } from "../support/service.js";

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

/** Far past any proof by the algorithm of `ENDLESS`, and yet quick to draw. */
export const knottyCorridor = (seed: number) => randomCorridor(seed, 70);

/** A table whose lines part, which makes it a network. */
export const FORK = "line,stops\nA,Pier > Mill > Zoo\nB,Pier > Mill > Farm\nC,Zoo > Zoo North > Lake";
