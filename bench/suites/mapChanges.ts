// Berlin as a schematic map in the service. Each time runs from sending a change until the client has both the proven
// order and the new SVG.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { MapDocument } from "../../src/maps/document.js";
import { median, type Suite } from "../measure.js";
import { Deployment } from "../service/deployment.js";
import { awaitJob, importInstance } from "../service/jobs.js";

const TURNS = 7;

type Change = (settled: MapDocument, station: string, turn: number) => MapDocument;

const CHANGES: Record<string, Change> = {
  "a look": ({ look }, _, turn) => ({ look: { ...look, lineWidth: 4 + turn / 10 } }),
  "a rename": (_, station, turn) => ({ stations: { [station]: { label: `Station ${turn}` } } }),
  "a move": ({ positions = {} }, station) => {
    const [east, north] = positions[station];
    return { positions: { ...positions, [station]: [east + 1, north] } };
  },
};

interface Answer {
  map: { id: string; revision: number; settledDocument: string; job: { id: string } };
}

export const run: Suite = async ({ cases, report }) => {
  if (!cases) return;
  const deployment = await Deployment.create({});
  try {
    const { client, url, key } = await deployment.startApi(1);
    const instanceId = await importInstance(client, readFileSync(join(cases, "networks/berlin.json")));
    const { map } = await client.request<Answer>(
      "mutation($input: CreateMapInput!) { map: createMap(input: $input) { id revision settledDocument } }",
      { input: { instanceId, document: '{ "look": { "style": "schematic" } }' } },
    );
    const settled = JSON.parse(map.settledDocument) as MapDocument;
    const stations = Object.keys(settled.positions ?? {});
    const headers = { authorization: `Bearer ${key ?? ""}` };

    for (const [name, change] of Object.entries(CHANGES)) {
      const times = [];
      for (let turn = 0; turn < TURNS; turn++) {
        const document = JSON.stringify({ ...settled, ...change(settled, stations[turn * 11], turn) });
        const began = performance.now();
        const changed = await client.request<Answer>(
          "mutation($input: UpdateMapInput!) { map: updateMap(input: $input) { job { id } } }",
          { input: { id: map.id, revision: map.revision++, document } },
        );
        const [{ solution }, svg] = await Promise.all([
          awaitJob(client, changed.map.job.id),
          fetch(`${url}/maps/${map.id}/map.svg`, { headers }).then((response) => response.text()),
        ]);
        times.push(performance.now() - began);
        if (solution?.status !== "OPTIMAL" || !svg.includes("data-line"))
          throw new Error(`After ${name}, there is no proven picture: ${svg.slice(0, 200)}`);
      }
      const detail = `median of ${TURNS}; slowest ${Math.round(Math.max(...times))} ms`;
      report({ name: `Berlin, ${name}`, value: median(times), unit: "ms", atMost: 1000, detail });
    }
  } finally {
    await deployment.close();
  }
};
