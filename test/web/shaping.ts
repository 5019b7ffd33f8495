import { expect, test } from "@jest/globals";
import { importInstance } from "../support/service.js";
import { textsOfSvg } from "./benchmarks.js";
import {
  asks,
  button,
  download,
  drawn,
  openTab,
  PHONE,
  seriousFindings,
  settled,
  shows,
  type Site,
} from "./browser.js";
import { bundleBetween, storedMap, tick } from "./maps.js";

const POSITIONS = {
  West: [0, 0],
  Mill: [4, 0],
  Hub: [8, 0],
  Park: [12, 0],
  East: [20, 3],
  Bay: [20, -3],
  North: [8, 6],
  South: [8, -6],
};
const JUNCTION = "Bay | East | Park";
const LINES = { A: "West Mill Hub Park fork East", B: "West Mill Hub Park fork Bay", C: "North Hub South" };

function lineGraph() {
  const places = { ...POSITIONS, fork: [16, 0] };
  const at = (id) => places[id].map((steps) => steps / 300);
  const tracks = new Map();
  for (const [id, stops] of Object.entries(LINES)) {
    for (const [, from, to] of stops.matchAll(/(\w+) (?=(\w+))/g))
      tracks.set(from + to, { from, to, lines: [...(tracks.get(from + to)?.lines ?? []), { id }] });
  }
  const feature = (type, coordinates, properties) => ({
    type: "Feature",
    geometry: { type, coordinates },
    properties,
  });
  const features = [
    ...Object.keys(places).map((id) =>
      feature("Point", at(id), id === "fork" ? { id } : { id, station_id: id, station_label: id }),
    ),
    ...[...tracks.values()].map((track) => feature("LineString", [at(track.from), at(track.to)], track)),
  ];
  return { type: "FeatureCollection", features };
}

/** Where a node lies in the window, or a place some steps east and north of it. */
const spotOf = (page, id, east = 0, north = 0) =>
  page.locator(`#nodes > [data-id="${id}"]`).evaluate(
    ({ cx, cy, parentNode }, [x, y]) => {
      const step = Number(parentNode.dataset.step);
      const point = new DOMPoint(cx.baseVal.value + x * step, cy.baseVal.value - y * step);
      const { x: left, y: top } = point.matrixTransform(parentNode.getScreenCTM());
      return { x: left, y: top };
    },
    [east, north],
  );

async function hold(page, from, to) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 3 });
}

const holdNode = async (page, id, east, north) =>
  hold(page, await spotOf(page, id), await spotOf(page, id, east, north));

async function click(page, id) {
  const { x, y } = await spotOf(page, id);
  await page.mouse.click(x, y);
}

export function shaping(site: Site) {
  async function openTown(options?, stations?) {
    const instanceId = await importInstance(site.service.client, lineGraph());
    const document = JSON.stringify({
      look: { style: "schematic" },
      stations,
      positions: POSITIONS,
      junctions: { [JUNCTION]: [16, 0] },
    });
    const { createMap } = await site.service.client.request(
      "mutation($input: CreateMapInput!) { createMap(input: $input) { id } }",
      { input: { instanceId, document } },
    );
    const page = await site.open(`/maps/${createMap.id}`, options);
    await settled(page);
    return page;
  }
  const placesOf = async (page) => {
    await settled(page);
    const { positions, junctions } = (await storedMap(site, page)).document;
    return { ...positions, fork: junctions[JUNCTION] };
  };
  const BEFORE = { ...POSITIONS, fork: [16, 0] };

  test("drags a station and a junction to the grid, shows their tracks at once, and undoes it after a reload", async () => {
    const page = await openTown();
    const west = await spotOf(page, "West");
    await holdNode(page, "North", 2.2, 3.9);
    await page.locator(".hand .rerouted").waitFor({ state: "attached" });
    expect((await storedMap(site, page)).revision).toBe(1);
    await page.mouse.up();
    expect(await placesOf(page)).toEqual({ ...BEFORE, North: [10, 10] });
    expect(await page.locator(".hand .rerouted").count()).toBe(0);
    // The picture has grown, and nothing else has moved on the screen.
    expect(await spotOf(page, "West")).toEqual({
      x: expect.closeTo(west.x, 0),
      y: expect.closeTo(west.y, 0),
    });
    expect(await seriousFindings(page)).toEqual([]);

    await holdNode(page, "fork", -1, 0);
    await page.mouse.up();
    expect(await placesOf(page)).toEqual({ ...BEFORE, North: [10, 10], fork: [15, 0] });
    await page.reload();
    await settled(page);
    await button(page, "Undo").click();
    expect(await placesOf(page)).toEqual({ ...BEFORE, North: [10, 10] });
  });

  test("says why a move cannot be made, and Escape gives one up", async () => {
    const page = await openTown();
    await holdNode(page, "West", 8, 6);
    await shows(page, '"West" would lie on "North"');
    await page.mouse.up();
    await shows(page, "That change was not made");
    await button(page, "Close").click();
    await holdNode(page, "West", 0, 2);
    await page.keyboard.press("Escape");
    await page.mouse.up();
    await drawn(page);
    expect((await storedMap(site, page)).revision).toBe(1);
  });

  test("selects by a box and by Shift, moves that, straightens it and lays it out anew", async () => {
    const page = await openTown();
    await page.keyboard.down("Shift");
    await hold(page, await spotOf(page, "fork", -1, 2), await spotOf(page, "Bay", 1, -1));
    await page.mouse.up();
    await click(page, "East");
    await page.keyboard.up("Shift");
    await holdNode(page, "East", 0, 2);
    await page.mouse.up();
    expect(await placesOf(page)).toEqual({ ...BEFORE, East: [20, 5], Bay: [20, -1], fork: [16, 2] });

    await page.keyboard.press("Escape");
    await click(page, "Park");
    await button(page, "Straighten").click();
    expect((await placesOf(page)).fork).toEqual([16, 0]);

    await click(page, "East");
    await button(page, "Lay out anew").click();
    await settled(page);
    const { East, Bay } = JSON.parse(await page.locator("#nodes").getAttribute("data-placement")).positions;
    expect(East).not.toEqual([20, 5]);
    expect(Bay).toEqual([20, -1]);
  });

  test("puts the names of a run on one side, as one edit", async () => {
    const page = await openTown();
    await click(page, "West");
    await page.getByLabel("Side of its name").selectOption("Above");
    await settled(page);
    await page.keyboard.down("Shift");
    await click(page, "Park");
    await page.keyboard.up("Shift");
    await button(page, "Whole run").click();
    const side = page.getByLabel("Side of their names");
    expect(await side.inputValue()).toBe("Several");
    await side.selectOption("Below");
    await settled(page);
    const below = { side: "s" };
    const stations = async () => (await storedMap(site, page)).document.stations;
    expect(await stations()).toEqual({ West: below, Mill: below, Hub: below, Park: below });
    expect(await seriousFindings(page)).toEqual([]);
    await button(page, "Undo").click();
    await settled(page);
    expect(await stations()).toEqual({ West: { side: "n" } });
  });

  test("joins the rows of a name that the picture has broken", async () => {
    const name = "Old Mill and Museum of Natural History";
    const page = await openTown(undefined, { Mill: { label: name } });
    await click(page, "Mill");
    const rows = page.getByLabel("Rows of its name");
    expect(await rows.inputValue()).toContain("\n");
    await rows.fill(name);
    await rows.blur();
    await settled(page);
    expect((await storedMap(site, page)).document.stations.Mill.rows).toEqual([name]);
  });

  test("shows the names, legend and paper of the download at any zoom, and still drags", async () => {
    const page = await openTown(PHONE);
    await openTab(page, "Download");
    await page.getByLabel("Paper").selectOption("A4");
    await settled(page);
    const texts = page.locator(".canvas text:visible");
    const printed = textsOfSvg((await download(page, "SVG")).content);
    expect(await page.locator("[data-label-for]:visible, #legend").count()).toBe(0);
    await tick(page, "As printed").check();
    await page.locator("#legend").waitFor();
    expect(await texts.allTextContents()).toEqual(printed);
    expect(await page.locator(".canvas > svg").getAttribute("width")).toBe("297mm");
    await page.getByRole("application").scrollIntoViewIfNeeded();
    await holdNode(page, "North", 2, 2);
    await page.mouse.up();
    expect(await placesOf(page)).toEqual({ ...BEFORE, North: [10, 8] });
  });

  test("selects and moves by keys alone, with the stops following", async () => {
    const page = await openTown();
    await tick(page, "Stops follow").press("Space");
    for (const key of ["Enter", ...Array(5).fill("ArrowLeft"), ...Array(4).fill("Shift+ArrowLeft")])
      await page.getByRole("application").press(key);
    const { Mill, ...others } = await placesOf(page);
    expect({ ...others, Mill: BEFORE.Mill }).toEqual({ ...BEFORE, West: [-4, 0] });
    expect(Mill).toEqual([expect.closeTo(1.3, 0), 0]);
  });

  test("a finger pans from a station until that is selected, and then drags it", async () => {
    const page = await openTown(PHONE);
    const session = await page.context().newCDPSession(page);
    async function swipe() {
      const [from, to] = [await spotOf(page, "South"), await spotOf(page, "South", 3, 1)];
      for (const [type, touchPoints] of [
        ["touchStart", [from]],
        ["touchMove", [to]],
        ["touchEnd", []],
      ] as const)
        await session.send("Input.dispatchTouchEvent", { type, touchPoints });
      return to;
    }
    const panned = await swipe();
    expect((await spotOf(page, "South")).x).toBeCloseTo(panned.x, 0);
    await page.touchscreen.tap(panned.x, panned.y);
    await shows(page, 'Drag "South"');
    expect(await page.evaluate("innerWidth")).toBe(PHONE.viewport.width);
    // A touch reaches the page some time after it was sent.
    await Promise.all([page.waitForRequest(asks("updateMap")), swipe()]);
    expect(await placesOf(page)).toEqual({ ...BEFORE, South: [11, -5] });
  });

  test("still drags a line across its bundle, and that moves no station", async () => {
    const page = await openTown();
    const { order, lanes } = await bundleBetween(page, "West", "Mill");
    await hold(page, lanes[0], { x: lanes[0].x, y: lanes[0].y + 20 * Math.sign(lanes[1].y - lanes[0].y) });
    await page.mouse.up();
    expect(await placesOf(page)).toEqual(BEFORE);
    expect((await bundleBetween(page, "West", "Mill")).order).toEqual(order.toReversed());
  });
}
