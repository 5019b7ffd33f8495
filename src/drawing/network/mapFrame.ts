import { type Box, boxAround, boxOf, type Capsule, disc, isInside } from "../../geometry/capsule.js";
import type { Subject } from "../scene.js";
import { candidatesOf } from "./labelCandidates.js";
import type { LabelSite } from "./labelSites.js";
import type { Mouth } from "./mouths.js";
import { halfWidth } from "./plan.js";
import { setLabel } from "./setLabel.js";

const FAVOURITE_PLACES = 6;
/** In font sizes: the label of a station further inside than this cannot widen the frame. */
const LONGEST_REACH = 40;

/** Room for the lines, and for each label's favourite places. It does not depend on the layout. */
export function mapFrame(subject: Subject, mouths: Mouth[], bundles: Capsule[], sites: LabelSite[]): Box {
  const { topology, style } = subject;
  const steadySites = sites.map((site) => {
    if (!site.isInterchange) return site;
    const { ports } = topology.nodes[site.node];
    const radius = Math.max(...ports.map((port) => halfWidth(subject, port >> 1))) + style.markRadius;
    return { ...site, outline: disc(mouths[ports[0]].course.at(0).point, radius) };
  });
  const inner = boxAround(
    [...bundles, ...steadySites.map(({ outline }) => outline)].map((shape) => boxOf(shape)),
  );
  if (!style.labels) return inner;

  const boxes = [inner];
  for (const site of steadySites) {
    if (isInside(boxOf(site.outline, LONGEST_REACH * style.fontSize), inner)) continue;
    const candidates = candidatesOf(site, style);
    for (let rank = 0; rank < FAVOURITE_PLACES; rank++) {
      const { value } = candidates.next();
      if (value)
        boxes.push(...setLabel(site, value, style).shapes.map((shape) => boxOf(shape, style.fontSize / 4)));
    }
  }
  return boxAround(boxes);
}
