// Input past a limit: how soon the command and the service refuse it, and how long /healthz takes meanwhile.
// To hold each process to 2 GiB, run it after `ulimit -d 2097152`.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { text as textOf } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { Suite } from "../measure.js";
import { uncross } from "../networks/runProcess.js";
import { type Api, Deployment } from "../service/deployment.js";

const REFUSAL_SECONDS = 2;
const PROBE_SECONDS = 1;

const nested = () => "[".repeat(30e6) + "]".repeat(30e6);
const layerOf = (features: string) => `{"type":"FeatureCollection","features":[${features}]}`;
const routeOf = (name: string, coordinates: number[][]) =>
  JSON.stringify({ type: "Feature", properties: { name }, geometry: { type: "LineString", coordinates } });
const zigzag = Array.from({ length: 240 }, (_, step) => [20 * (step % 2), step / 4]);

const repeated = (item: string, count: number) => `${item},`.repeat(count - 1) + item;
const NODE =
  '{"type":"Feature","properties":{"id":"a"},"geometry":{"type":"Point","coordinates":[7.8,48.1]}}';
const TRACK = '{"type":"Feature","properties":{"from":"a","to":"b","lines":[{"id":"A"}]}}';

const FILES: Record<string, () => string> = {
  "60 MB of nested lists": nested,
  "40 million empty objects": () => layerOf(`${"{},".repeat(40e6)}{}`),
  "11 million empty features": () => layerOf(`${"{},".repeat(11e6)}{}`),
  "1.9 million GIS features": () => layerOf(repeated(routeOf("A", zigzag.slice(0, 2)), 1.9e6)),
  "11 million GIS points": () => layerOf(repeated(routeOf("A", zigzag), 46_000)),
  "a line graph of 2.1 million nodes": () => layerOf(`${repeated(NODE, 2.1e6)},${TRACK}`),
  "a corridor of 4 million lines": () =>
    `{"stations":2,"lines":[${repeated('{"id":"A","from":1,"to":2}', 4e6)}]}`,
  "nested XML": () => `<kml>${"<Folder>".repeat(5e6)}`,
  "20 million cells": () => "A,B\n".repeat(10e6),
  "two lines across the globe": () =>
    layerOf(
      [0, 1]
        .map((north) =>
          routeOf(
            `L${north}`,
            [-80, 80].map((east) => [east, north]),
          ),
        )
        .join(),
    ),
  "a zigzag round the globe": () => layerOf(routeOf("A", zigzag)),
};

const WITHOUT_TAGS = "query ($tags: [String!]) { instances(filter: { withoutTags: $tags }) { totalCount } }";

export const run: Suite = async ({ report }) => {
  const reportTime = (name: string, began: number, answer: string, detail?: string) => {
    const value = /limit|LIMIT_EXCEEDED/.test(answer) ? (performance.now() - began) / 1000 : Infinity;
    report({ name, value, unit: "s", atMost: REFUSAL_SECONDS, detail });
  };
  for (const [name, make] of Object.entries(FILES)) {
    const [[node, ...args], input] = [uncross("inspect", "-"), Buffer.from(make())];
    const began = performance.now();
    reportTime(`inspect, ${name}`, began, spawnSync(node, args, { input, encoding: "utf8" }).stderr);
  }

  const deployment = await Deployment.create();
  try {
    const api = await deployment.startApi();
    let slowestProbe = 0;
    const send = async (name: string, path: string, text: string, times = 1) => {
      const body = Buffer.from(text);
      const began = performance.now();
      const answers = Promise.all(Array.from({ length: times }, () => post(api, path, body)));
      const probed = slowestProbeUntil(api, answers);
      const sentAt = Math.min(...(await answers).map((answer) => answer.sentAt));
      const sending = `after ${((sentAt - began) / 1000).toFixed(1)} s of sending`;
      reportTime(`${path}, ${name}`, sentAt, (await answers).map((answer) => answer.text).join(), sending);
      slowestProbe = Math.max(slowestProbe, await probed);
    };
    for (const [name, make] of Object.entries(FILES)) await send(name, "/upload", make());
    await send(
      "60 MB of nested lists",
      "/graphql",
      `{"query":"{ __typename }","variables":{"a":${nested()}}}`,
    );
    const tags = Array.from({ length: 100_000 }, (_, index) => `tag ${index}`);
    await send(
      "ten times 100,000 tags",
      "/graphql",
      JSON.stringify({ query: WITHOUT_TAGS, variables: { tags } }),
      10,
    );
    report({ name: "slowest /healthz meanwhile", value: slowestProbe, unit: "s", atMost: PROBE_SECONDS });
  } finally {
    await deployment.close();
  }
};

/** Sending takes what the line takes, so a refusal is timed from the last byte. */
async function post({ url, key = "" }: Api, path: string, body: Buffer) {
  const headers = { authorization: `Bearer ${key}`, "content-type": "application/json" };
  let sentAt = performance.now();
  const sending = request(url + path, { method: "POST", headers }).end(
    body,
    () => (sentAt = performance.now()),
  );
  const [response] = (await once(sending, "response")) as [IncomingMessage];
  return { text: await textOf(response), sentAt };
}

async function slowestProbeUntil({ url }: Api, end: Promise<unknown>): Promise<number> {
  let slowest = 0;
  do {
    const began = performance.now();
    await (await fetch(`${url}/healthz`)).text();
    slowest = Math.max(slowest, (performance.now() - began) / 1000);
  } while (await Promise.race([end.then(() => false), sleep(20, true)]));
  return slowest;
}
