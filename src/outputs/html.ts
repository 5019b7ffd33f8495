/** The picture with the script that pans and searches it, as one page that loads nothing. */
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { drawPicture } from "../drawing/drawSvg.js";
import { sortedByName } from "../drawing/style.js";
import { linesToChangeAt, subjectOf } from "../drawing/subject.js";
import { escaped } from "../drawing/svg/xml.js";
import { packageFile } from "../package.js";
import type { Writer } from "./writer.js";

const PARTS = [
  "viewer.html",
  "assets/viewer/main.js",
  "assets/viewer/style.css",
  "assets/viewer/LICENCES.txt",
];

export const html: Writer = async (instance, { tracks }, given) => {
  // A screen zooms, so no detail has to give way to a sheet.
  const options = { ...given, paper: undefined };
  const { svg, warnings } = drawPicture(instance, tracks, options);
  const subject = subjectOf(instance, tracks, options, "map");
  const { topology, style } = subject;
  const lines = sortedByName([...style.lines.keys()], style).map((line) => {
    const { badge, caption, color } = style.lines[line];
    return { id: topology.lineIds[line], badge: badge.text, ink: badge.ink, caption, color };
  });
  const stations = topology.nodes.flatMap(({ id, isStation }, node) => {
    const calling = sortedByName(linesToChangeAt(subject, node), style).map((line) => topology.lineIds[line]);
    return isStation ? [[instance.kind === "corridor" ? `${node + 1}` : id, calling]] : [];
  });
  const [controls, script, css, licences] = await Promise.all(
    PARTS.map((part) => readFile(packageFile(`dist/web/${part}`), "utf8")),
  );
  const hash = createHash("sha256").update(script).digest("base64");
  const { paper, ink, quiet, faint } = style.palette;
  const content = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; font-src data:; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escaped((style.title ?? instance.name) || "Transit map")}</title>
<style>:root{color-scheme:${style.theme};--paper:${paper};--ink:${ink};--quiet:${quiet};--faint:${faint}}${css}</style>
${controls}<main class="stage"><div class="canvas">${svg}</div></main>
<script type="application/json" id="network">${JSON.stringify({ lines, stations }).replaceAll("<", "\\u003c")}</script>
<script type="module">${script}</script>
<template id="licences">${escaped(licences).replaceAll("&#10;", "\n")}</template>
</html>
`;
  return { content, warnings };
};
