import { expect, test } from "@jest/globals";
import { ZipFile } from "yazl";
import { buffer } from "node:stream/consumers";
import { corridorFromJson } from "../../src/formats/corridorJson.js";
import { countLayout } from "../../src/model/countLayout.js";
import { check } from "../../src/solvers/check.js";
import { ENDLESS, endlessCorridor, getJob, importInstance, until } from "../support/service.js";
import { button, describeSite, download, drawn, dropFile, link, seriousFindings, shows } from "./browser.js";
import { NESTED, TANGLED } from "./corridors.js";

const MARKUP = `<img src=x onerror="window.injected=true">`;

const crossingsShown = async (page) =>
  Number((await page.locator(".figures strong").first().innerText()).replace(",", ""));

describeSite("solving on the page", (site) => {
  test("goes from a dropped file, through live progress, to the downloaded files", async () => {
    const corridor = { name: "Long haul", ...endlessCorridor() };
    const page = await site.open();
    await dropFile(page, "long-haul.json", corridor);
    await drawn(page);
    await shows(page, "Not solved yet.");
    const before = await until(() => crossingsShown(page));
    const strokes = () =>
      page.locator("[data-line]").evaluateAll((paths) =>
        paths
          .slice(0, 20)
          .map((path) => path.getAttribute("d"))
          .join(),
      );
    const strokesBefore = await strokes();

    await page.getByLabel("Algorithm").selectOption(ENDLESS.algorithm);
    await page.getByLabel("Time limit").fill(String(ENDLESS.timeLimitSeconds));
    await button(page, "Solve").click();
    await shows(page, "Running");
    await shows(page, /^Bound [1-9]/);
    await until(
      async () => (await page.locator(".chart .bound polyline").getAttribute("points")).split(" ").length > 2,
    );
    await until(async () => (await strokes()) !== strokesBefore);
    const jobId = page.url().split("/").at(-1);
    expect((await getJob(site.service.client, jobId)).state).toBe("RUNNING");

    await page.goBack();
    await link(page, "Watch it").click();
    await button(page, "Stop and keep").click();
    await shows(page, "A better order may exist");
    const { state, solution } = await getJob(site.service.client, jobId);
    expect(state).toBe("CANCELLED");
    expect(await crossingsShown(page)).toBe(solution.crossings);
    expect(solution.crossings).toBeLessThan(before);

    await drawn(page);
    const svg = await download(page, "SVG");
    expect(svg.name).toBe("long-haul.svg");
    const query = "query($id: ID!) { job(id: $id) { solution { svg } } }";
    expect(svg.content.toString()).toBe(
      (await site.service.client.request(query, { id: jobId })).job.solution.svg,
    );
    const { tracks } = JSON.parse((await download(page, "JSON")).content.toString());
    expect(countLayout(corridorFromJson(corridor), tracks).crossings).toBe(solution.crossings);
  });

  test("keeps markup in a name as text, on the page and in the file", async () => {
    const page = await site.open();
    const lines = [{ id: MARKUP, from: 1, to: 3 }, NESTED.lines[1]];
    await dropFile(page, "markup.json", {
      name: MARKUP,
      stations: [MARKUP, ...NESTED.stations.slice(1)],
      lines,
    });
    await button(page, "Solve").click();
    await shows(page, "No order is better");
    await button(page, "Pin ends").click();
    await button(page, `${MARKUP} at ${MARKUP}: free`).waitFor();
    await button(page, MARKUP).click();
    await page.getByLabel(`${MARKUP} at Square`, { exact: true }).waitFor();

    expect(await page.getByRole("heading", { level: 1 }).innerText()).toBe(MARKUP);
    expect(await page.locator("[data-label-for]").allTextContents()).toContain(MARKUP);
    expect(await page.locator("[onerror], main img").count()).toBe(0);
    const file = (await download(page, "SVG")).content.toString();
    expect(file).toContain("&lt;img src=x onerror=");
    expect(file).not.toContain("<img");
    await link(page, "Jobs").click();
    await link(page, MARKUP).waitFor();
    expect(await page.locator("[onerror]").count()).toBe(0);
    expect(await page.evaluate("window.injected")).toBeUndefined();
  });

  test("solves an example, compares before and after, and gives a PNG and a GeoJSON file", async () => {
    const page = await site.open();
    await page.getByRole("button", { name: /^Harbour city/i }).click();
    await page.getByLabel("Mark crossings").check();
    await drawn(page);
    const rings = page.locator("[data-crossing]");
    const before = await until(() => crossingsShown(page));
    expect(await rings.count()).toBe(before);

    await button(page, "Solve").click();
    await shows(page, "No order is better");
    const after = await crossingsShown(page);
    expect(after).toBeLessThan(before);
    await until(async () => (await rings.count()) === after);
    await page.getByLabel("Before").check();
    await until(async () => (await rings.count()) === before);
    await page.getByLabel("After").check();

    const width = Number(/ width="(\d+)"/.exec((await download(page, "SVG")).content.toString())[1]);
    const png = (await download(page, "PNG")).content;
    expect([png.toString("latin1", 1, 4), png.readUInt32BE(16)]).toEqual(["PNG", 2 * width]);
    expect(JSON.parse((await download(page, "GeoJSON")).content.toString()).type).toBe("FeatureCollection");
  });

  test("pins one end by a click and one by keyboard, and says what that costs", async () => {
    const id = await importInstance(site.service.client, NESTED);
    const page = await site.open(`/instances/${id}`);
    await button(page, "Pin ends").click();
    await button(page, "B at Mill: free").click();
    await button(page, "B at Mill: pinned bottom").waitFor();
    await button(page, "B at Abbey: free").press("Enter");
    await button(page, "B at Abbey: pinned bottom").press("Space");
    await button(page, "B at Abbey: pinned top").waitFor();
    expect(await seriousFindings(page)).toEqual([]);

    await button(page, "See what it costs").click();
    await shows(page, "Your wish costs 1 crossing.");
    await page.reload();
    await shows(page, "Your wish costs 1 crossing.");

    await button(page, "Pin ends").click();
    await page.getByLabel("B at Abbey", { exact: true }).selectOption("Free");
    await button(page, "Solve with these pins").click();
    await shows(page, "Your wish costs nothing.");
    await link(page, "The original").click();
    await page.getByRole("heading", { name: "Pins", exact: true }).waitFor();
    expect(page.url()).toContain(id);
  });

  test("shows the lines that force a crossing", async () => {
    const { obstruction } = await check(corridorFromJson(TANGLED));
    expect(obstruction).toContain("Q");
    const page = await site.open(`/instances/${await importInstance(site.service.client, TANGLED)}`);
    await button(page, "Find out").click();
    await shows(page, `These ${obstruction.length} lines force a crossing`);
    await drawn(page);
    const chips = page.getByRole("region", { name: "Crossing-free test" }).getByRole("listitem");
    expect(await chips.allInnerTexts()).toEqual(obstruction);
    const unfaded = await page
      .locator("[data-line-group]:not([opacity])")
      .evaluateAll((groups) => groups.map((group) => group.dataset.lineGroup));
    expect(unfaded).toEqual(obstruction);
  });

  test("says why a job failed", async () => {
    const page = await site.open(
      `/instances/${await importInstance(site.service.client, endlessCorridor(2))}`,
    );
    await page.getByLabel("Algorithm").selectOption("FPT");
    await button(page, "Solve").click();
    await shows(page, "Failed");
    const { error } = await getJob(site.service.client, page.url().split("/").at(-1));
    expect(await page.getByRole("alert").innerText()).toContain(error.message.slice(1));
  });

  test("names each fault of a bad file with its place", async () => {
    const page = await site.open();
    const lines = [
      { id: "A", from: 1, to: 9 },
      { id: "B", from: 0, to: 2 },
    ];
    await dropFile(page, "bad.json", { stations: 3, lines });
    await shows(page, "Not imported");
    const places = await page.getByRole("alert").locator("code").allInnerTexts();
    expect(places).toEqual([expect.stringContaining("lines[0]"), expect.stringContaining("lines[1]")]);
    expect(await seriousFindings(page)).toEqual([]);
  });

  test("imports the chosen modes of a GTFS feed, and shows the import's warnings", async () => {
    const feed = await zipOf({
      "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\na,Ash,50,8\nb,Birch,50,8.02\nc,Cedar,50.02,8.03",
      "routes.txt": "route_id,route_short_name,route_type\nt,T1,0\nb,B2,3\nc,B3,3",
      "trips.txt": "route_id,service_id,trip_id\nt,s,t\nb,s,b\nc,s,c",
      "stop_times.txt": "trip_id,stop_id,stop_sequence\nt,a,1\nt,b,2\nb,a,1\nb,b,2\nb,c,3\nc,b,1\nc,c,2",
    });
    const page = await site.open();
    const lineNames = () => page.getByRole("region", { name: "Lines" }).getByRole("listitem").allInnerTexts();
    await dropFile(page, "town.zip", feed);
    await button(page, "Import").click();
    await drawn(page);
    expect(await lineNames()).toEqual(["T1"]);
    await page.getByText(/warnings? from the import/).click();
    expect(await page.getByRole("list", { name: "Warnings" }).innerText()).toMatch(/bus/);

    await dropFile(page, "town.zip", feed);
    await page.getByLabel("Bus").check();
    expect(await seriousFindings(page)).toEqual([]);
    await button(page, "Import").click();
    await button(page, "B2").waitFor();
    expect(await lineNames()).toEqual(["B2", "B3"]);
  });
});

function zipOf(files: Record<string, string>) {
  const zip = new ZipFile();
  for (const [name, text] of Object.entries(files)) zip.addBuffer(Buffer.from(text), name);
  zip.end();
  return buffer(zip.outputStream);
}
