import type { Route } from "../../building/runs.js";
import { parseColor } from "../../core/model/color.js";
import { quote } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import { modeOf } from "../modes.js";
import { type Feed, listedAgain } from "./feed.js";

export interface FeedRoute extends Route {
  type: number;
  /** Riders may get on or off between its stops. */
  isHailed: boolean;
  /** Told only if the route is drawn. */
  badColor?: { row: number; text: string };
}

export const CONTINUOUS_COLUMNS = ["continuous_pickup", "continuous_drop_off"];
export const allowsHailing = (value: string): boolean => value === "0" || value === "2" || value === "3";

const MAX_ROUTES = 100_000;
const COLUMNS = {
  required: ["route_id", "route_type"],
  optional: [
    "agency_id",
    "route_short_name",
    "route_long_name",
    "route_color",
    "route_sort_order",
    ...CONTINUOUS_COLUMNS,
  ],
};

/** By `route_id`. */
export async function readRoutes(feed: Feed): Promise<Map<string, FeedRoute>> {
  const routes = new Map<string, FeedRoute>();
  await feed.read("routes.txt", COLUMNS, (values, warn, row) => {
    const [id, typeText, agency, shortName, longName, colorText, orderText, ...continuous] = values;
    refuseOver(MAX_ROUTES, routes.size + 1, "routes", "routes.txt");
    if (id === "") warn("route id", "route_id is empty, so the route is left out.");
    else if (routes.has(id)) warn("repeated route", listedAgain("route", id));
    if (id === "" || routes.has(id)) return;
    const type = /^\d+$/.test(typeText) ? Number(typeText) : NaN;
    if (Number.isNaN(type))
      warn("route type", `route_type ${quote(typeText)} is no number; its mode is "other".`);
    const color = parseColor(colorText);
    const badColor = colorText && !color ? { row, text: colorText } : undefined;
    const names = { id: feed.qualified(id), agency: feed.qualified(agency), shortName, longName };
    const sortOrder = /^\d{1,15}$/.test(orderText) ? Number(orderText) : undefined;
    routes.set(id, {
      ...names,
      type,
      mode: modeOf(type),
      color,
      badColor,
      sortOrder,
      isHailed: continuous.some(allowsHailing),
    });
  });
  return routes;
}
