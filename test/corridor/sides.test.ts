import { expect, test } from "@jest/globals";
import { countLayout } from "../../src/core/model/countLayout.js";
import { layoutOf } from "../../src/core/model/portOrders.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { allAssignments, crossingsOfSides } from "../../bench/allAssignments.js";
import { layOutSides, sidesFromLayout } from "../../src/core/solvers/corridor/layoutFromSides.js";
import { pinnedSide, untangle } from "../../src/core/solvers/corridor/sides.js";
import { corridorModel } from "../../src/core/solvers/engines/maxCut/corridorModel.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { costOfSpins } from "../../src/core/solvers/engines/maxCut/isingModel.js";
import { runToEnd } from "../../src/core/solvers/steps.js";
import { randomCorridor } from "../support/randomCorridor.js";

const layoutFromSides = (...stated) => runToEnd(layOutSides(...stated));

function* corridorsWithSides(count) {
  for (let seed = 1; seed <= count; seed++) {
    const corridor = randomCorridor(seed, {
      lines: 2 + (seed % 11),
      stations: 3 + (seed % 7),
      pins: (seed % 3) / 4,
    });
    const random = seededRandom(seed + 1000);
    const sides = new Uint8Array(2 * corridor.lines.length).map((_, end) => {
      const pin = pinnedSide(corridor.lines, end);
      return pin < 0 ? Math.round(random()) : pin;
    });
    yield { corridor, lines: corridor.lines, sides };
  }
}

test("the layout from sides is valid, and crosses once just the pairs that the table names", () => {
  for (const { corridor, lines, sides } of corridorsWithSides(500)) {
    const orders = layoutFromSides(lines, sides, corridor.stations.length - 1);
    const { crossings, crossingList } = countLayout(corridor, layoutOf(topologyOf(corridor), orders));
    expect(crossings).toBe(crossingsOfSides(lines, sides));
    expect(new Set(crossingList.map((crossing) => crossing.lines.toSorted().join())).size).toBe(crossings);
  }
});

test("the sides read from a layout keep the pins and cost no more", () => {
  for (const { corridor, lines, sides } of corridorsWithSides(300)) {
    const read = sidesFromLayout(lines, layoutFromSides(lines, sides, corridor.stations.length - 1));
    expect(read.every((side, end) => pinnedSide(lines, end) !== 1 - side)).toBe(true);
    expect(crossingsOfSides(lines, read)).toBeLessThanOrEqual(crossingsOfSides(lines, sides));
  }
});

test("untangling adds no crossing, and leaves none between free ends at one station", () => {
  for (const { corridor, lines, sides } of corridorsWithSides(500)) {
    const before = crossingsOfSides(lines, sides);
    untangle(lines, sides);
    const orders = layoutFromSides(lines, sides, corridor.stations.length - 1);
    const { crossings, crossingList } = countLayout(corridor, layoutOf(topologyOf(corridor), orders));
    expect(crossings).toBeLessThanOrEqual(before);
    for (const crossing of crossingList) {
      const [a, b] = crossing.lines.map((id) => lines.find((line) => line.id === id));
      const shareFree = (end) => a[end] === b[end] && !a[`${end}Side`] && !b[`${end}Side`];
      expect(shareFree("from") || shareFree("to")).toBe(false);
    }
  }
});

test("spins never cost less than their sides, and the least cost is the optimum", () => {
  for (let seed = 1; seed <= 300; seed++) {
    const { lines } = randomCorridor(seed, { lines: 5, stations: 3 + (seed % 5), pins: (seed % 4) / 4 });
    const { model, sidesOf } = runToEnd(corridorModel(lines));
    let least = Infinity;
    for (let choice = 0; choice < 2 ** model.size; choice++) {
      const spins = new Int8Array(model.size).map((_, spin) => ((choice >> spin) & 1 ? 1 : -1));
      const cost = costOfSpins(model, spins);
      least = Math.min(least, cost);
      if (choice % 37 > 0) continue;
      expect(Number.isInteger(cost)).toBe(true);
      expect(crossingsOfSides(lines, sidesOf(spins))).toBeLessThanOrEqual(cost);
    }
    expect(least).toBe(allAssignments(lines));
  }
});
