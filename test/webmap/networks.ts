export const COLORS = { A: "#d00000", B: "#00a000", C: "#0000d0" };

const PLACES = {
  west: [7.8, 48],
  centre: [7.82, 48],
  fork: [7.84, 48],
  north: [7.84, 48.012],
  east: [7.86, 48],
};

/** Three lines run east. B and C change sides before the centre, where B does not call; A turns north at the fork. */
export function forkedCity(shift = 0) {
  const place = (id) => [PLACES[id][0] + shift - (PLACES[id][0] + shift > 180 ? 360 : 0), PLACES[id][1]];
  const layout = [
    { from: "west", to: "centre", atFrom: ["A", "C", "B"], atTo: ["A", "B", "C"] },
    // Against the direction of its neighbours, so left and right are the other way round.
    { from: "fork", to: "centre", atFrom: ["C", "B", "A"], atTo: ["C", "B", "A"] },
    { from: "fork", to: "north", atFrom: ["A"], atTo: ["A"] },
    { from: "fork", to: "east", atFrom: ["B", "C"], atTo: ["B", "C"] },
  ];
  const network = {
    kind: "network",
    name: "Forked",
    credit: "© <b>Surveyors</b> & Co",
    nodes: Object.keys(PLACES).map((id) => ({
      id,
      position: place(id),
      station: id === "fork" ? undefined : { label: `<${id}>` },
      notServing: id === "centre" ? ["B"] : undefined,
    })),
    tracks: layout.map(({ from, to, atFrom }) => ({
      from,
      to,
      course: [place(from), place(to)],
      lines: atFrom.toSorted().map((id) => ({ id })),
    })),
    lines: Object.entries(COLORS).map(([id, color]) => ({ id, color })),
  };
  return { network, layout };
}
