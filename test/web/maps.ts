// What the tests do with a map, and read from it.
import { readFileSync } from "node:fs";
import { packageFile } from "../../src/package.js";
import { drawn, dropFile, QUIET, settled, type Site } from "./browser.js";

export const FEED = packageFile("examples/riverton-feed.zip");
export const lineNames = (page) =>
  page.getByRole("region", { name: "Lines and stations" }).getByRole("listitem").allInnerTexts();
export const editsListed = (page) =>
  page.getByRole("region", { name: "Your edits" }).getByRole("listitem").allInnerTexts();
export const tick = (page, name) => page.getByRole("checkbox", { name, exact: true });

export const figures = (page) => page.locator(".figures strong").allInnerTexts();

export async function enter(within, label, text) {
  const field = within.getByLabel(label, { exact: true });
  await field.fill(text);
  await field.press("Enter");
}

/** The map on show, as the service has it. */
export async function storedMap(site: Site, page) {
  const query = "query($id: ID!) { map(id: $id) { revision document job { weights { stationSplit } } } }";
  const { map } = await site.service.client.request(query, { id: page.url().split("/").at(-1) });
  return { ...map, document: JSON.parse(map.document) };
}

export async function rename(page, name) {
  await enter(page, "Name", name);
  await page.getByRole("heading", { name, exact: true }).waitFor();
  await settled(page);
}

/** The middle of the track that two stations share: its lines from left to right, and each one's place on the screen. */
export function bundleBetween(page, first, second) {
  return page.evaluate(
    (names) => {
      const marks = [...document.querySelectorAll("[data-station]")];
      const ids = names.map((name) => marks.find(({ dataset }) => dataset.name === name).dataset.station);
      const spine = [...document.querySelectorAll("#tracks path")].find(
        ({ dataset }) => ids.includes(dataset.from) && ids.includes(dataset.to),
      );
      const half = spine.getTotalLength() / 2;
      const [a, b] = [half, half + 1].map((at) =>
        spine.getPointAtLength(at).matrixTransform(spine.getScreenCTM()),
      );
      const pitch = Number(spine.parentElement.dataset.pitch);
      const order = JSON.parse(spine.dataset.atFrom);
      const lanes = order.map((_, slot) => {
        const right = (slot - (order.length - 1) / 2) * pitch;
        return { x: a.x - right * (b.y - a.y), y: a.y + right * (b.x - a.x) };
      });
      return { order, lanes };
    },
    [first, second],
  );
}

export async function openFeed(site: Site, path = QUIET, options?) {
  const page = await site.open(path, options);
  await dropFile(page, "riverton-feed.zip", readFileSync(FEED));
  await drawn(page);
  return page;
}
