import { describe, expect, test } from "@jest/globals";
import { MODELS } from "../../src/core/model/costModel.js";
import { countLayout } from "../../src/core/model/countLayout.js";
import { networkFromGeoJson } from "../../src/core/json/lineGraphReader.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { check, solve } from "../../src/host/solve.js";
import { corridorOf } from "../support/randomCorridor.js";
import { smallInstance, withRandomWishes } from "../support/randomWishes.js";
import { everyLayout, grants, least } from "./everyLayout.js";

const wish = (left, right, ...between) => ({ between, left, right });
const refusalOf = (promise) =>
  promise.then(
    () => undefined,
    (error) => error,
  );

/** A wish for each two neighbours that keep their order along a track of the layout. */
function wishesFor({ kind }, tracks) {
  const station = kind === "corridor" ? Number : String;
  return tracks
    .filter(({ from, to }) => from !== to)
    .flatMap(({ from, to, atFrom }) =>
      atFrom.slice(1).map((right, at) => wish(atFrom[at], right, station(from), station(to))),
    )
    .filter((each) => grants(tracks, each));
}

describe.each(MODELS)("under %s", (model) => {
  const cases = [];
  for (let seed = 0; cases.length < 80; seed++) {
    const plain = smallInstance(seed);
    const layouts = everyLayout(plain, model);
    if (!layouts || layouts.length < 3) continue;
    // Random wishes mostly conflict or cost nothing. Those that describe a dear layout do neither.
    const dear = layouts.filter(({ cost }) => cost > layouts[0].cost).at(seed % 3) ?? layouts.at(-1);
    const instance =
      cases.length % 2 === 0
        ? withRandomWishes(plain, 2 + (seed % 4), seed)
        : { ...plain, wishes: wishesFor(plain, dear.tracks) };
    if (instance.wishes.length === 0) continue;
    const granting = (wishes) => layouts.filter(({ tracks }) => wishes.every((each) => grants(tracks, each)));
    cases.push({ seed, instance, layouts, granting, granted: granting(instance.wishes) });
  }

  test("a proof that is handed on gives the optimum, as wishes come and go and under other rules", async () => {
    for (const { seed, instance, granting } of cases.filter(({ granted }) => granted.length > 0)) {
      const [all, first, last] = [instance.wishes, instance.wishes.slice(0, 1), instance.wishes.slice(-1)];
      const dearer = { model: "WEIGHTED", weights: { stationSeparation: 50, junctionSplit: 70 } };
      let { tracks: after } = await solve(instance, dearer);
      for (const wishes of [first, all, last, all, first]) {
        const { status, cost, tracks } = await solve({ ...instance, wishes }, { model, after });
        const optimum = Math.min(...granting(wishes).map((layout) => layout.cost));
        expect([seed, status, cost]).toEqual([seed, "OPTIMAL", optimum]);
        after = tracks;
      }
    }
  });

  test("a wish that costs nothing needs no new search, unless the layout is a copy", async () => {
    let carried = 0;
    for (const { seed, instance } of cases.filter(({ instance }) => instance.kind === "network")) {
      const { tracks, cost } = await solve({ ...instance, wishes: undefined }, { model });
      const wished = { ...instance, wishes: wishesFor(instance, tracks).slice(0, 1) };
      if (cost === 0 || wished.wishes.length === 0) continue;
      const boundFrom = async (start) =>
        (await solve(wished, { model, start, timeLimitSeconds: 0 })).lowerBound;
      expect([seed, await boundFrom(tracks)]).toEqual([seed, cost]);
      carried += Number((await boundFrom(structuredClone(tracks))) < cost);
    }
    expect(carried).toBeGreaterThan(0);
  });

  test("a start from before the wishes is mended, and one that grants them is not made worse", async () => {
    let broken = 0;
    for (const { seed, instance, layouts, granted } of cases.filter(({ granted }) => granted.length > 0)) {
      const [plain, wished] = [layouts, granted].map((all) => all.toSorted((a, b) => a.cost - b.cost)[0]);
      broken += Number(!granted.includes(plain));
      const again = await solve(instance, { model, start: plain.tracks });
      expect([seed, again.status, again.cost, again.wishCost]).toEqual([
        seed,
        "OPTIMAL",
        wished.cost,
        wished.cost - plain.cost,
      ]);
      const atOnce = (start) => solve(instance, { model, start, timeLimitSeconds: 0 });
      const { tracks } = await atOnce(plain.tracks);
      expect(instance.wishes.every((each) => grants(tracks, each))).toBe(true);
      expect([seed, (await atOnce(wished.tracks)).cost]).toEqual([seed, wished.cost]);
    }
    expect(broken).toBeGreaterThan(10);
  });

  test("the optimum and the wishes' cost are those of brute force", async () => {
    let costly = 0;
    for (const { seed, instance, layouts, granted } of cases.filter(({ granted }) => granted.length > 0)) {
      const cost = least(granted, (layout) => layout.cost);
      const wishCost = cost - least(layouts, (layout) => layout.cost);
      const solution = await solve(instance, { model, threads: 1 });
      expect({ seed, ...solution }).toMatchObject({
        seed,
        status: "OPTIMAL",
        cost,
        lowerBound: cost,
        wishCost,
      });
      expect(instance.wishes.every((each) => grants(solution.tracks, each))).toBe(true);
      const { crossingFree } = await check(instance, { model });
      expect([seed, crossingFree]).toEqual([seed, least(granted, (layout) => layout.crossings) === 0]);
      if (wishCost > 0) costly++;
    }
    expect(costly).toBeGreaterThan(3);
  });

  test("wishes that conflict are refused with a smallest set", async () => {
    const conflicts = cases.filter(({ granted }) => granted.length === 0);
    for (const { seed, instance, granting } of conflicts) {
      const subsets = instance.wishes.reduce(
        (sets, each) => [...sets, ...sets.map((set) => [...set, each])],
        [[]],
      );
      const size = least(
        subsets.filter((set) => granting(set).length === 0),
        (set) => set.length,
      );
      const { code, faults } = await refusalOf(solve(instance, { model }));
      const named = faults.map(({ place }) => instance.wishes[/^wishes\[(\d+)\]$/.exec(place)[1]]);
      expect([seed, code, named.length, granting(named).length]).toEqual([seed, "INVALID_INPUT", size, 0]);
      expect((await refusalOf(check(instance, { model }))).faults).toEqual(faults);
    }
    expect(conflicts.length).toBeGreaterThan(10);
  });

  test("the counter refuses just the layouts that break a wish", () => {
    for (const { instance, layouts, granted } of cases.slice(0, 12)) {
      for (const layout of layouts.slice(0, 20)) {
        const counting = expect(() => countLayout(instance, layout.tracks, { model }));
        if (granted.includes(layout)) counting.not.toThrow();
        else counting.toThrow(/wishes\[\d\] asks for/);
      }
    }
  });

  test("a wish holds all the way between two stations, even with no time to search", async () => {
    const corridor = {
      ...corridorOf([1, 40], [3, 30], [5, 35]),
      wishes: [wish("A", "B", 20, 10), wish("A", "B", 22, 25)],
    };
    const network = networkFromGeoJson(toLineGraph({ ...corridor, wishes: undefined }));
    network.wishes = corridor.wishes.map((each) => ({ ...each, between: each.between.map(String) }));
    const costs = [];
    for (const instance of [corridor, network]) {
      for (const timeLimitSeconds of [0, Infinity]) {
        const { tracks, cost } = await solve(instance, { model, timeLimitSeconds });
        for (let at = 10; at < 20; at++) expect(grants(tracks, wish("B", "A", at, at + 1))).toBe(true);
        for (let at = 22; at < 25; at++) expect(grants(tracks, wish("A", "B", at, at + 1))).toBe(true);
        expect(countLayout(instance, tracks, { model }).cost).toBe(cost);
        costs.push(cost);
      }
    }
    expect(costs[1]).toBe(costs[3]);
  });
});

test("a conflict is the smallest one, not merely one without a needless wish", async () => {
  const corridor = corridorOf(...Array.from({ length: 6 }, () => [1, 2]));
  const wishes = ["AC", "CA", "AB", "BD", "DE", "EF", "FA"].map(([left, right]) => wish(left, right, 1, 2));
  const { faults, message } = await refusalOf(solve({ ...corridor, wishes }));
  expect(faults.map(({ place }) => place)).toEqual(["wishes[0]", "wishes[1]"]);
  expect(message).toContain('"C" left of "A" from "1" to "2" cannot hold: it conflicts with the other wish');
});

test("one wish on a large corridor is met by turning its optimum over", async () => {
  const corridor = generateCorridor({ family: "random", lines: 40 });
  const plain = await solve(corridor);
  const at = plain.tracks.findIndex(
    ({ atFrom, atTo }) => atFrom.length > 15 && atFrom.join() === atTo.join(),
  );
  const [top, second] = plain.tracks[at].atFrom;
  const wished = await solve({ ...corridor, wishes: [wish(second, top, at + 1, at + 2)] });
  expect(wished).toMatchObject({ status: "OPTIMAL", cost: plain.cost, wishCost: 0 });
});

test.each([
  [[wish("A", "X", 1, 2)], "wishes[0].right", 'no line "X"'],
  [[wish("A", "A", 1, 2)], "wishes[0].right", "left of itself"],
  [[wish("A", "B", 2, 2)], "wishes[0].between", "different"],
  [[wish("A", "B", 2, 9)], "wishes[0].between", "from 1 to 4, found 9"],
  [[wish("A", "B", 2)], "wishes[0].between", "two stations"],
  [[wish("A", "B", 2, 3), wish("A", "B", 1, 3)], "wishes[1]", "do not share tracks"],
  [[null], "wishes[0].left", "no line"],
  ["A", "wishes", "a list"],
])("names the fault in the wishes %j", async (wishes, place, message) => {
  const { faults } = await refusalOf(solve({ ...corridorOf([1, 3], [2, 4]), wishes }));
  expect(faults[0]).toEqual({ place, message: expect.stringContaining(message) });
});
