import { describe, expect, test } from "@jest/globals";
import { applyEdits } from "../../src/building/edits/applyEdits.js";
import { lineColors } from "../../src/colors/lineColors.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { randomNetwork } from "../support/randomNetwork.js";

const corridor = (lines, stations = ["Harbour", "Market", "Castle", "Park", "Airport"]) => ({
  kind: "corridor",
  stations,
  lines: Object.entries(lines).map(([id, [from, to, rest]]) => ({ id, from, to, ...rest })),
});
const spans = ({ lines }) => Object.fromEntries(lines.map(({ id, from, to }) => [id, [from, to]]));

const PLACES = { W: [0, 0], M: [1, 0], j: [2, 0], N: [3, 1], S: [3, -1], T: [4, -1], K: [1, 0.05] };

/** Each line is a string of nodes. Capitals are stations, named "W stop" and so on. */
function network(lines, extras = {}) {
  const tracks = new Map();
  const position = (id) => PLACES[id].map((step) => 10 + step / 100);
  for (const [id, path] of Object.entries(lines)) {
    for (let at = 1; at < path.length; at++) {
      const [from, to] = [path[at - 1], path[at]].sort();
      if (!tracks.has(from + to))
        tracks.set(from + to, { from, to, course: [from, to].map(position), lines: [] });
      tracks.get(from + to).lines.push({ id });
    }
  }
  const nodes = [...new Set(Object.values(lines).join(""))].map((id) => ({
    id,
    position: position(id),
    ...(id !== "j" && { station: { label: `${id} stop` } }),
    ...extras[id],
  }));
  return {
    kind: "network",
    nodes,
    tracks: [...tracks.values()],
    lines: Object.keys(lines).map((id) => ({ id })),
  };
}
const FORK = { A: "WMjN", B: "WMjST" };
const shape = ({ tracks }) =>
  tracks
    .map(
      ({ from, to, lines }) =>
        `${[from, to].sort().join("")}:${lines
          .map(({ id }) => id)
          .sort()
          .join("")}`,
    )
    .sort();
const nodeOf = ({ nodes }, id) => nodes.find((node) => node.id === id);

function faultsOf(document) {
  try {
    applyEdits(network(FORK), document);
  } catch (error) {
    expect(error.code).toBe("INVALID_INPUT");
    return error.faults.map(({ place, message }) => `${place}: ${message}`);
  }
  throw new Error("It was accepted.");
}

describe("the document", () => {
  test("has every fault named with its place", () => {
    const faults = faultsOf({
      lines: { A: { colour: "red", width: 0, dashes: [1, -1] }, B: "hidden" },
      stations: { M: { label: "a\u0000b", hidden: "yes" } },
      orders: [{ between: ["W"], left: "A" }],
      ends: {},
    });
    expect(faults.map((fault) => fault.split(": ")[0])).toEqual([
      'edits.lines["A"]',
      'edits.lines["A"].width',
      'edits.lines["A"].dashes',
      'edits.lines["B"]',
      'edits.stations["M"].label',
      'edits.stations["M"].hidden',
      "edits.orders[0].between",
      "edits.orders[0].right",
      "edits.ends",
    ]);
    expect(faults[0]).toMatch(/the nearest is "color"/);
  });

  test.each([
    [[], /^edits: expected an object/],
    [JSON.parse(`{"orders":[${"[".repeat(1e5)}${"]".repeat(1e5)}]}`), /found a nested list/],
    [{ lines: { A: { mergeInto: "B" }, B: { mergeInto: "A" } } }, /in a circle/],
    [{ lines: { A: { hidden: true }, B: { mergeInto: "A" } } }, /no line is left/],
    [{ orders: [{ between: ["W", "M"], left: "A", right: "A" }] }, /left of itself/],
  ])("is refused when it makes no sense: %#", (document, message) => {
    expect(faultsOf(document)).toEqual([expect.stringMatching(message)]);
  });

  test("goes by id, by name in any case, and by the names that it gives", () => {
    const { instance, warnings } = applyEdits(network(FORK), {
      lines: { A: { label: 7, color: "red", width: "2", dashes: [2, 1] } },
      stations: { W: { label: "West" }, "m  STOP": { label: "Middle" } },
      orders: [{ between: ["Middle", "W stop"], left: 7, right: "B" }],
    });
    expect(warnings).toEqual([]);
    expect(instance.lines[0]).toEqual({
      id: "A",
      label: "7",
      ownLabel: "",
      color: "#ff0000",
      width: 2,
      dashes: [2, 1],
    });
    expect(["W", "M"].map((id) => nodeOf(instance, id).station.label)).toEqual(["West", "Middle"]);
    expect(instance.wishes).toEqual([{ between: ["M", "W"], left: "A", right: "B" }]);
  });

  test("warns of what matches nothing, and suggests the nearest name", () => {
    const given = corridor({ U1: [1, 5], Express: [1, 2] }, ["Freiburg Hbf", "Hof", "C", "D", "E"]);
    const edits = JSON.parse('{"lines":{"Expres":{"hidden":true}},"stations":{"Hbf":{},"__proto__":{}}}');
    const { instance, warnings } = applyEdits(given, edits);
    expect(instance).toEqual(given);
    expect(warnings).toEqual([
      'edits.lines["Expres"]: there is no line "Expres"; the nearest is "Express"',
      'edits.stations["Hbf"]: there is no station "Hbf"; the nearest is "Freiburg Hbf"',
      expect.stringContaining('there is no station "__proto__"'),
    ]);
  });

  test("warns when one line's id is another's name", () => {
    const given = corridor({ 1: [1, 5, { label: "5" }], 7: [1, 5, { label: "1" }] });
    const { instance, warnings } = applyEdits(given, { lines: { 1: { hidden: true } } });
    expect(Object.keys(spans(instance))).toEqual(["7"]);
    expect(warnings).toEqual([expect.stringContaining('write its id "7"')]);
  });
});

describe("on a corridor", () => {
  test("a hidden line takes its own end stations along, and leaves the others their colours", () => {
    const given = corridor({ A: [1, 5], B: [2, 4], C: [3, 4] });
    const { instance } = applyEdits(given, { lines: { A: { hidden: true } } });
    expect(instance.stations).toEqual(["Market", "Castle", "Park"]);
    expect(spans(instance)).toEqual({ B: [1, 3], C: [2, 3] });
    expect(lineColors(instance).get("B")).toBe(lineColors(given).get("B"));
  });

  test("lines merge if they meet", () => {
    const given = corridor({ A: [1, 2], B: [3, 4, { toSide: "TOP" }], C: [2, 3], D: [4, 5], E: [1, 2] });
    const merges = { B: { mergeInto: "C" }, C: { mergeInto: "A" }, E: { mergeInto: "D" } };
    const { instance, warnings } = applyEdits(given, { lines: merges });
    expect(spans(instance)).toEqual({ A: [1, 4], D: [4, 5], E: [1, 2] });
    expect(instance.lines[0].toSide).toBe("TOP");
    expect(warnings).toEqual(['edits.lines["E"]: not merged, because "E" and "D" do not meet']);
  });

  test("lines and wishes shrink past a hidden station, and follow a merged one", () => {
    const { instance, warnings } = applyEdits(corridor({ A: [1, 5], B: [2, 5], C: [1, 2] }), {
      stations: { Market: { hidden: true }, Airport: { mergeInto: "Park" }, Harbour: { mergeInto: "Park" } },
      orders: [{ between: ["Airport", "Market"], left: "A", right: "B" }],
    });
    expect(instance.stations).toEqual(["Harbour", "Castle", "Park"]);
    expect(spans(instance)).toEqual({ A: [1, 3], B: [2, 3] });
    expect(instance.wishes).toEqual([{ between: [3, 2], left: "A", right: "B" }]);
    expect(warnings).toEqual([
      expect.stringMatching(/not neighbours/),
      expect.stringMatching(/"C" is left out/),
    ]);
  });

  test("an end is pinned as an arriving rider sees it", () => {
    const ends = ["Market", "Park", "Castle"].map((at) => ({ line: "B", at, side: "left" }));
    const { instance, warnings } = applyEdits(corridor({ A: [1, 5], B: [2, 4] }), { ends });
    expect(instance.lines[1]).toMatchObject({ fromSide: "BOTTOM", toSide: "TOP" });
    expect(warnings).toEqual(['edits.ends[2]: left out, because line "B" does not end at "Castle"']);
  });

  test("a second document keeps earlier wishes, unless it speaks of the same pair", () => {
    const order = (left, right) => ({ between: ["Market", "Park"], left, right });
    const first = applyEdits(corridor({ A: [1, 5], B: [1, 5], C: [1, 5] }), {
      orders: [order("A", "B"), order("A", "C")],
    });
    const second = applyEdits(first.instance, {
      stations: { Harbour: { hidden: true } },
      orders: [order("B", "A")],
    });
    expect(second.instance.wishes).toEqual([
      { between: [1, 3], left: "A", right: "C" },
      { between: [1, 3], left: "B", right: "A" },
    ]);
  });
});

describe("on a network", () => {
  test("a hidden line leaves no track, station or junction of its own", () => {
    const { instance } = applyEdits(network(FORK), { lines: { B: { hidden: true } } });
    expect(shape(instance)).toEqual(["MN:A", "MW:A"]);
    expect(instance.nodes.map(({ id }) => id)).toEqual(["W", "M", "N"]);
    expect(instance.tracks.map(({ course }) => course.length).sort()).toEqual([2, 3]);
  });

  test("a station that the remaining lines all pass is no station", () => {
    const { instance } = applyEdits(network(FORK, { M: { notServing: ["A"] } }), {
      lines: { B: { hidden: true } },
    });
    expect(shape(instance)).toEqual(["NW:A"]);
  });

  test("merged lines gain no curve from one branch to the other, and call where either did", () => {
    const { instance } = applyEdits(network(FORK, { M: { notServing: ["A"] } }), {
      lines: { B: { mergeInto: "A" } },
    });
    expect(shape(instance)).toEqual(["MW:A", "Mj:A", "Nj:A", "ST:A", "Sj:A"]);
    expect(nodeOf(instance, "j").excludedConnections).toEqual([{ line: "A", from: "N", to: "S" }]);
    expect(nodeOf(instance, "M").notServing).toBeUndefined();
  });

  test("a line that loses its terminus ends at its last station", () => {
    const { instance } = applyEdits(network(FORK), {
      stations: { N: { hidden: true }, S: { hidden: true } },
    });
    expect(shape(instance)).toEqual(["MT:B", "MW:AB"]);
  });

  test("two kerbs become one station on one track", () => {
    const { instance } = applyEdits(network({ A: "WMj", B: "WKj" }), {
      stations: { K: { mergeInto: "M stop" } },
    });
    expect(shape(instance)).toEqual(["MW:AB", "Mj:AB"]);
  });

  test("a station merged into its neighbour hands its course on", () => {
    const { instance } = applyEdits(network(FORK), { stations: { S: { mergeInto: "T" } } });
    expect(shape(instance)).toEqual(["MW:AB", "Mj:AB", "Nj:A", "Tj:B"]);
    expect(instance.tracks.find(({ to }) => to === "T").course).toHaveLength(3);
  });

  test("an order needs both lines all the way, and keeps its node when the station is hidden", () => {
    const orders = ["M", "N"].map((to) => ({ between: ["W", to], left: "A", right: "B" }));
    const { instance, warnings } = applyEdits(network(FORK), { stations: { M: { hidden: true } }, orders });
    expect(instance.wishes).toEqual([{ between: ["W", "M"], left: "A", right: "B" }]);
    expect(nodeOf(instance, "M")).not.toHaveProperty("station");
    expect(warnings).toEqual([expect.stringMatching(/orders\[1\].*do not run together all the way/)]);
  });

  test("an end is pinned as an arriving rider sees it", () => {
    const ends = [{ line: "B", at: "M", side: "left" }];
    const { instance } = applyEdits(network({ A: "WMj", B: "WM" }), { ends });
    expect(instance.tracks[0]).toMatchObject({
      from: "M",
      lines: [{ id: "A" }, { id: "B", fromSide: "BOTTOM" }],
    });
  });

  /** Which stations a line connects with no station between, following its permitted connections. */
  function hops(instance, id) {
    const topology = topologyOf(instance);
    const { nodes, tracks, lineIds } = topology;
    const line = lineIds.indexOf(id);
    const found = new Set();
    const carries = (port) => tracks[port >> 1].lines.includes(line);
    for (const start of nodes.filter(({ isStation }) => isStation)) {
      const leaving = new Set(start.ports.filter(carries));
      for (const port of leaving) {
        const node = nodes[port & 1 ? tracks[port >> 1].from : tracks[port >> 1].to];
        if (node.isStation) found.add(`${start.id} ${node.id}`);
        for (const exit of node.isStation ? [] : node.ports.filter(carries)) {
          if (exit !== (port ^ 1) && topology.continues(line, port ^ 1, exit)) leaving.add(exit);
        }
      }
    }
    return [...found].sort();
  }

  test("hiding a line changes no other line's way, on random networks", () => {
    for (let seed = 1; seed <= 80; seed++) {
      const given = randomNetwork(seed, {
        columns: 4,
        rows: 4,
        lines: 5,
        length: 7,
        oddities: 0.3,
        pins: 0.2,
      });
      const { instance } = applyEdits(given, { lines: { L0: { hidden: true }, L3: { hidden: true } } });
      for (const id of ["L1", "L2", "L4"])
        expect([seed, hops(instance, id)]).toEqual([seed, hops(given, id)]);
    }
  });

  test("any mix of edits gives a valid network and leaves the original alone", () => {
    for (let seed = 1; seed <= 120; seed++) {
      const random = seededRandom(seed);
      const given = randomNetwork(seed, {
        columns: 4,
        rows: 4,
        lines: 6,
        length: 8,
        oddities: 0.3,
        pins: 0.3,
      });
      const before = structuredClone(given);
      const entries = (items) =>
        items.slice(1).flatMap(({ id }, index) => {
          const edit =
            random() < 0.4 ? { hidden: true } : { mergeInto: items[Math.floor(random() * index)].id };
          return random() < 0.25 ? [[id, edit]] : [];
        });
      const [lines, stations] = [given.lines, given.nodes].map((items) => Object.fromEntries(entries(items)));
      const { instance } = applyEdits(given, { lines, stations });
      expect(given).toEqual(before);
      expect(instance.lines.filter(({ id }) => id in lines)).toEqual([]);
      expect(instance.nodes.filter(({ id, station }) => station && id in stations)).toEqual([]);
      for (const { from, to, course } of instance.tracks) {
        expect([course[0], course.at(-1)]).toEqual([from, to].map((id) => nodeOf(instance, id).position));
      }
    }
  });
});
