import { readFile } from "node:fs/promises";
import { type RequestHandler, Router, static as serveFolder } from "express";
import { contentSecurityPolicy } from "helmet";
import { packageFile } from "../../package.js";
import type { Access } from "../access.js";

type Policy = Record<string, string>;

const PAGE_POLICY: Policy = {
  "default-src": "'none'",
  "script-src": "'self'",
  "style-src": "'self'",
  "img-src": "'self' blob: data:",
  "font-src": "'self'",
  "connect-src": "'self'",
  "worker-src": "'self'",
  "base-uri": "'none'",
  "form-action": "'self'",
  "frame-ancestors": "'none'",
};

// GraphiQL's editor writes styles of its own and embeds its fonts.
const GRAPHIQL_POLICY: Policy = {
  ...PAGE_POLICY,
  "style-src": "'self' 'unsafe-inline'",
  "font-src": "'self' data:",
};

const PAGE_PATHS = [
  "/",
  "/new",
  "/files/:id",
  "/maps/:id",
  "/instances{/:id}",
  "/jobs{/:id}",
  "/libraries{/:id}",
];

/** The pages hold no data, so they need no key: they ask for one. */
export function webPage(access: Access): Router {
  const page = (file: string, directives: Policy): RequestHandler[] => [
    contentSecurityPolicy({ useDefaults: false, directives }),
    async (request, response) => {
      await access.refuseOtherSites(request);
      // A proxy may serve the page under any path, so it names its assets by the way up from its own.
      const wayUp = "../".repeat(request.path.split("/").length - 2);
      const html = await readFile(packageFile(`dist/web/${file}`), "utf8");
      response.set("Cache-Control", "no-cache").send(html.replaceAll('"assets/', `"${wayUp}assets/`));
    },
  ];
  return Router()
    .get(PAGE_PATHS, page("index.html", PAGE_POLICY))
    .get("/graphiql", page("graphiql.html", GRAPHIQL_POLICY))
    .use("/assets", serveFolder(packageFile("dist/web/assets"), { index: false, redirect: false }));
}
