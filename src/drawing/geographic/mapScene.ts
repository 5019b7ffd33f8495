import type { Network } from "../../core/model/instance.js";
import {
  type Box,
  boxAround,
  boxOf,
  type Capsule,
  capsulesAlong,
  disc,
  isInside,
  withRadius,
} from "../../geometry/capsule.js";
import type { Plan } from "../../geometry/network.js";
import { type Point, times } from "../../geometry/point.js";
import { candidatesOf, stackOf } from "../labels/candidates.js";
import type { LabelSite } from "../labels/sites.js";
import { halfWidthAt, type Mouth, mouthsOf, portPairsAt, poseOf, widestHalfAt } from "../linework/bundles.js";
import { curveBetween, gentleSwerveLength } from "../linework/curves.js";
import { draftOf, labelled, networkScene } from "../networkScene.js";
import type { Scene } from "../scene.js";
import { stretchedToSheet } from "../sheet/arrange.js";
import { sheetScene } from "../sheet/sheetScene.js";
import { withSheetLines } from "../sheet/trunks.js";
import type { Subject } from "../subject.js";
import { openKnots, stretchTracks } from "./junctionRoom.js";
import { relaxCourses, type RelaxedPlan } from "./relaxCourses.js";
import { enlargeCentres, scaledPlan, shrinkOutskirts } from "./scaledPlan.js";
import { slideStations } from "./slideStations.js";

/** A network at its geographic positions. Only the strokes and the marks of interchanges depend on the layout. */
export function mapScene(network: Network, given: Subject): Scene {
  const { truePositions, fontSize } = given.style;
  const { positionAt, ...surveyed } = scaledPlan(network, given);
  const spread = truePositions
    ? surveyed
    : stretchedToSheet(given, shrinkOutskirts(given, enlargeCentres(given, surveyed)));
  const subject = withSheetLines(given, network, spread, fontSize);
  const plan = truePositions ? relaxCourses(subject, spread) : withRoom(subject, spread);
  const mouths = mouthsOf(subject, plan, plan.isThrough);
  const draft = draftOf(subject, plan.nodes, mouths, junctionGround(subject, mouths, plan.isThrough));
  const scene = sheetScene(subject, network, draft, (unbound) =>
    networkScene(
      unbound,
      labelled(unbound, draft, mapFrame(unbound, plan.nodes, draft.sites, draft.bundles)),
    ),
  );
  return truePositions ? { ...scene, positionAt } : scene;
}

/** A bundle is far wider than a real track, so the map makes room for it. */
function withRoom(subject: Subject, plan: Plan): RelaxedPlan {
  const roomy = stretchTracks(subject, openKnots(subject, plan));
  return slideStations(subject, relaxCourses(subject, roomy));
}

/** The ground that lines may cover inside the nodes in any layout, so that labels stay put while a map improves. */
function junctionGround(subject: Subject, mouths: Mouth[], isThrough: boolean[]): Capsule[] {
  const { topology, style } = subject;
  return topology.nodes.flatMap((_, node) =>
    portPairsAt(subject, node).flatMap(([wide, narrow]) => {
      const [first, last] = [halfWidthAt(subject, wide), halfWidthAt(subject, narrow)];
      if (isThrough[node] ? first === last : topology.linesBetween(wide, narrow).length === 0) return [];
      const { course, setback } = mouths[narrow];
      const { point, heading } = poseOf(mouths[wide]);
      const swerve = Math.min(course.length / 2, gentleSwerveLength(style, first));
      const end = course.at(isThrough[node] ? swerve : setback);
      const pieces = capsulesAlong(curveBetween({ point, heading: times(heading, -1) }, end, 1, 5), 0);
      return pieces.map((piece, step) =>
        withRadius(piece, first + ((last - first) * (step + 0.5)) / pieces.length),
      );
    }),
  );
}

const FAVOURITE_PLACES = 6;
/** In font sizes: the label of a station further inside than this cannot widen the frame. */
const LONGEST_REACH = 40;

/** Room for the lines, and for each label's favourite places. It does not depend on the layout. */
function mapFrame(subject: Subject, nodes: Point[], sites: LabelSite[], bundles: Capsule[]): Box {
  const { topology, style } = subject;
  const steadySites = sites.map((site) => {
    if (!site.isInterchange) return site;
    const radius = widestHalfAt(subject, topology.nodes[site.node].ports) + style.markRadius;
    return { ...site, outline: disc(nodes[site.node], radius) };
  });
  const dots = subject.interchanges.flat().map((node) => disc(nodes[node], style.markRadius));
  const inner = boxAround(
    [...bundles, ...dots, ...steadySites.map(({ outline }) => outline)].map((shape) => boxOf(shape)),
  );
  if (!style.labels) return inner;

  const boxes = [inner];
  for (const site of steadySites) {
    if (isInside(boxOf(site.outline, LONGEST_REACH * style.fontSize), inner)) continue;
    const next = candidatesOf(site, style);
    for (let rank = 0; rank < FAVOURITE_PLACES; rank++) {
      const candidate = next(Infinity);
      if (candidate)
        boxes.push(...stackOf(candidate, style).shapes.map((shape) => boxOf(shape, style.fontSize / 4)));
    }
  }
  return boxAround(boxes);
}
