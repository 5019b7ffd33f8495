// Redraws docs/images with the built library: npm run build && node scripts/pictures.js
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const built = new URL("../dist/src/index.js", import.meta.url).href;
/** @type {typeof import("../src/index.js")} */
const uncross = await import(built);
const {
  countLayout,
  drawSvg,
  networkFromRoutes,
  readInstance,
  readInstanceFile,
  solve,
  unsolvedLayout,
  writeResult,
} = uncross;

const images = new URL("../docs/images/", import.meta.url);
mkdirSync(images, { recursive: true });
/** @type {(name: string, svg: string) => void} */
const save = (name, svg) => writeFileSync(new URL(name, images), svg);
/** @type {(name: string) => ReturnType<typeof readInstanceFile>} */
const example = (name) => readInstanceFile(fileURLToPath(new URL(`../examples/${name}`, import.meta.url)));

/**
 * Pictures of one size side by side, each on a white card, so that they read on a light page and a dark one.
 * @param {{ heading: string, note: string, svg: string }[]} panels
 */
function sideBySide(panels) {
  const [width, height] = (/viewBox="0 0 (\d+) (\d+)"/.exec(panels[0].svg) ?? []).slice(1).map(Number);
  const [gap, top, edge] = [24, 64, 12];
  const [cardWidth, cardHeight] = [width + 2 * edge, height + top + edge];
  const cards = panels.map(({ heading, note, svg }, index) => {
    const picture = svg.replaceAll(' id="', ` id="${index + 1 === panels.length ? "after" : "before"}-`);
    return `<g transform="translate(${index * (cardWidth + gap) + 1} 1)">
<rect width="${cardWidth}" height="${cardHeight}" rx="20" fill="#ffffff" stroke="#d0d7de" stroke-width="2"/>
<text x="36" y="56" font-size="36" fill="#59626e"><tspan font-weight="bold" fill="#1c2128">${heading}:</tspan> ${note}</text>
<g transform="translate(${edge} ${top})">${picture}</g>
</g>`;
  });
  const size = `${panels.length * (cardWidth + gap) - gap + 2} ${cardHeight + 2}`;
  const root = `xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size}"`;
  return `<svg ${root} font-family="Helvetica, Arial, sans-serif">\n${cards.join("\n")}\n</svg>\n`;
}

const { instance: port } = await example("port-meridian.csv");
const poster = { lineWidth: 7, fontSize: 13 };
const named = { ...port, name: "Port Meridian" };
const opening = await writeResult(named, await solve(named), "svg", { style: "schematic", ...poster });
save("schematic.svg", String(opening.content));
const pocket = await writeResult(named, await solve(named), "svg", { style: "schematic", paper: "210x99mm" });
save("pocket-map.svg", String(pocket.content));
for await (const { line, content } of uncross.writeStrips(named))
  if (line === "6") save("line-strip.svg", String(content));

// An express, an interchange of two stations, a one-way loop and a dashed line.
const sites = {
  Alder: [0, 0],
  Birch: [1, 0],
  Cedar: [2, 0],
  Central: [3, 0],
  Quay: [4.2, 0],
  Hill: [5, 0.6],
  Mill: [5, -0.6],
  Zoo: [3, 1],
  "Central Bus": [3, 0.25],
};
const town = networkFromRoutes({
  stations: Object.entries(sites).map(([id, [x, y]]) => ({ id, position: [x / 100, y / 100] })),
  lines: [
    { id: "L", stations: ["Alder", "Birch", "Cedar", "Central", "Quay", "Hill", "Mill", "Quay", "Central"] },
    { id: "X", stations: ["Alder", "Birch", "Cedar", "Central"] },
    { id: "B", stations: ["Central Bus", "Zoo"] },
  ],
});
for (const node of town.nodes) {
  if (["Birch", "Cedar"].includes(node.id)) node.notServing = ["X"];
  if (node.id.startsWith("Central")) node.station = { label: "Central", interchange: "Central" };
}
const towards = new Map([
  ["Hill,Quay", "Hill"],
  ["Hill,Mill", "Mill"],
  ["Mill,Quay", "Quay"],
]);
for (const { from, to, lines } of town.tracks) lines[0].direction = towards.get([from, to].sort().join());
town.lines[2].dashes = [1.5, 0.7];
save("marks.svg", drawSvg(town, (await solve(town)).tracks, { ...poster, scale: 0.7, legend: false }));

const { instance: city } = await example("harbour-city.geojson");
const [before, after] = [unsolvedLayout(city), await solve(city)];
const bold = { lineWidth: 8, fontSize: 18, scale: 0.7, legend: false };
const proof = after.status === "OPTIMAL" ? ", at the least penalty" : "";
save(
  "before-after.svg",
  sideBySide([
    {
      heading: "Before",
      note: `${countLayout(city, before).crossings} crossings`,
      svg: drawSvg(city, before, bold),
    },
    {
      heading: "After",
      note: `${after.crossings} crossings${proof}`,
      svg: drawSvg(city, after.tracks, bold),
    },
  ]),
);

const { instance: coast } = await example("coast-line.json");
save("strip-map.svg", drawSvg(coast, (await solve(coast)).tracks, { markCrossings: true }));

// Four lines that force a crossing if ends must lie outside, and none if they need not.
const spans = { A: [1, 6], B: [1, 4], C: [2, 5], D: [3, 6] };
const { instance: corridor } = await readInstance(
  JSON.stringify({ stations: 6, lines: Object.entries(spans).map(([id, [from, to]]) => ({ id, from, to })) }),
);
const small = { lineWidth: 7, fontSize: 14, legend: false, markCrossings: true };
for (const model of /** @type {const} */ (["PERIPHERY", "FREE"])) {
  const { tracks } = await solve(corridor, { model });
  save(`model-${model.toLowerCase()}.svg`, drawSvg(corridor, tracks, small));
}

// A comes from the north and leaves to the south, and B the other way: they must cross at one of the forks.
const places = { Hill: [0, 1], Port: [0, -1], West: [1, 0], East: [3, 0], Park: [4, 1], Pier: [4, -1] };
const network = networkFromRoutes({
  stations: Object.entries(places).map(([id, [x, y]]) => ({ id, position: [x / 100, y / 200] })),
  lines: [
    { id: "A", stations: ["Hill", "West", "East", "Pier"] },
    { id: "B", stations: ["Port", "West", "East", "Park"] },
  ],
});
save("model-weighted.svg", drawSvg(network, (await solve(network)).tracks, { ...small, scale: 0.6 }));
