import { expect, test } from "@jest/globals";
import { seededRandom } from "../../src/core/solvers/random.js";
import { BoxIndex } from "../../src/geometry/boxIndex.js";

const meet = (a, b) => a.minX <= b.maxX && b.minX <= a.maxX && a.minY <= b.maxY && b.minY <= a.maxY;

test.each([8, 7.3])("a search finds just the boxes that it meets, each once, with cells of %d", (cell) => {
  const random = seededRandom(1);
  // Whole numbers, so that many boxes only touch, or end on the edge of a cell.
  const randomBox = (id) => {
    const [minX, minY] = [0, 1].map(() => Math.round(400 * random() - 200));
    const [width, height] = [0, 1].map(() => Math.floor(700 ** random()) - 1);
    return { id, minX, minY, maxX: minX + width, maxY: minY + height };
  };
  const boxes = Array.from({ length: 400 }, (_, id) => randomBox(id));
  const index = new BoxIndex(cell, (box) => box, boxes);
  for (const box of boxes.splice(0, 100)) index.remove(box);
  for (let search = 0; search < 300; search++) {
    const sought = randomBox(-1);
    const found = index.search(sought).map(({ id }) => id);
    expect(found.sort((a, b) => a - b)).toEqual(boxes.filter((box) => meet(box, sought)).map(({ id }) => id));
  }
});

test("a search in a crowd ends at its limit of work, as if it had found something", () => {
  const box = { minX: 0, minY: 0, maxX: 1, maxY: 1 };
  const index = new BoxIndex(8, () => box, [...Array(100).keys()]);
  expect(index.some(box, () => false)).toBe(false);
  expect(index.some(box, () => false, index.work + 50)).toBe(true);
});
