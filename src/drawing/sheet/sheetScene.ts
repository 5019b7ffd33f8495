/** A map on paper, with no name below the least size. Where they do not all fit, detail gives way. */
import RBush from "rbush";
import { countOf, listOf } from "../../core/model/errors.js";
import type { Network } from "../../core/model/instance.js";
import { median } from "../../core/model/numbers.js";
import { pairwise } from "../../core/model/collections.js";
import { type Box, boxAround, boxOf, type Capsule, disc } from "../../geometry/capsule.js";
import { distance, type Point } from "../../geometry/point.js";
import { SECOND_SIZE } from "../../text/measure.js";
import { LEADER_COST } from "../labels/candidates.js";
import { indexOf } from "../labels/options.js";
import { placeLabels } from "../labels/placeLabels.js";
import { chainsOfSites, type LabelSite } from "../labels/sites.js";
import { terminatingAt } from "../linework/bundles.js";
import { type Draft, labelled, networkScene } from "../networkScene.js";
import { EASY_FONT_SIZE, MILLIMETRES_PER_POINT, pointsPerPixel, type Sheet } from "../../geometry/paper.js";
import { rankOf } from "../marks/stationMarks.js";
import type { Scene, StationShape } from "../scene.js";
import type { Subject } from "../subject.js";
import { pageLayout } from "../svg/pageLayout.js";
import { arrange } from "./arrange.js";
import { trunkBadges } from "./trunks.js";

/** In font sizes, around the lines. They are tried in turn while names are missing. */
const BORDERS = [
  { x: 4, y: 2.5 },
  { x: 1.5, y: 1 },
  { x: 7, y: 3.5 },
  { x: 2.5, y: 3.5 },
  { x: 6, y: 1 },
];
/** The attempts together place about this many names at most. */
const MOST_NAMES_TRIED = 1500;
/** Of the names. A sheet on which more are missing, or stand apart, is too small for them, however it is arranged. */
const FEW = 0.06;
/** In font sizes. Stops that usually follow each other more closely blur into their line. */
const CLOSEST_STOPS = 1;
/** In font sizes. Stops that are closer cannot all have their names. */
const SHORTEST_NAMED_HOP = 1.6;
/** So that the rounding of a file's numbers leaves no name below the least size. */
const ROUNDING = 1.004;

/** The size of names at which those in a second language too have the least size. */
export const leastPointsOf = ({ style, secondNames }: Subject): number =>
  (ROUNDING * style.minFontSize) / (secondNames.some(Boolean) ? SECOND_SIZE : 1);

const TIERS = ["termini", "interchanges", "minor stops"];
const MINOR = TIERS.length - 1;

/** The scene that `unbound` gives, if there is no paper or its names are large enough there. */
export function sheetScene(
  given: Subject,
  network: Network,
  draft: Draft,
  unbound: (subject: Subject) => Scene,
): Scene {
  const { sheet, fontSize, minFontSize, labels } = given.style;
  if (!sheet || !labels || draft.sites.every(({ text }) => text === "")) return unbound(given);
  const least = leastPointsOf(given);
  const body = boxAround(draft.taken.map((shape) => boxOf(shape)));
  let easy = Math.max(least, ROUNDING * EASY_FONT_SIZE);
  if (!given.trunks && fontSize * pointsPerPixel(sheet, body) >= easy) {
    const warnings: string[] = [];
    const scene = unbound({ ...given, warnings });
    const { millimetresPerPixel = 0 } = pageLayout(given, scene, network);
    const usual = (fontSize * millimetresPerPixel) / MILLIMETRES_PER_POINT;
    const isLegible = ({ label }: StationShape) => !label || (usual * label.fontSize) / fontSize >= least;
    if (usual >= easy && scene.stations.every(isLegible)) {
      given.warnings.push(...warnings);
      return scene;
    }
    easy = Math.max(easy, usual);
  }

  const { subject, page, named, badges, loss } = bestAttempt(given, network, draft, sheet, easy);
  const { sites } = draft;
  const lost = lostOf(named);
  const [termini, interchanges, minor] = TIERS.map((_, tier) =>
    lost.filter((site) => tierOf(given, site) === tier),
  );
  const isBlurred = usualHop(given, sites) < CLOSEST_STOPS * subject.style.fontSize;
  const dropped = new Set(isBlurred ? minor.map(({ node }) => node) : []);
  const namesOf = (some: LabelSite[], kind: string) =>
    some.length > 0 && `the names of ${kind} (${listOf(some.map(({ text }) => text))})`;
  const losses = [
    isBlurred ? minor.length > 0 && countOf(minor.length, "minor stop") : namesOf(minor, "minor stops"),
    namesOf(interchanges, "interchanges"),
    namesOf(termini, "termini"),
    loss,
  ].filter(Boolean);
  const steps = [
    !!given.trunks?.size && "draws crowded streets as trunks",
    losses.length > 0 && `leaves out ${losses.join(", and ")}`,
  ].filter(Boolean);
  if (steps.length > 0)
    given.warnings.push(
      `to keep names at ${minFontSize} pt on ${given.style.paper}, the map ${steps.join(", and ")}; ` +
        "larger paper or a smaller --min-font-size makes room",
    );
  const scene = networkScene(subject, {
    ...named,
    marks: draft.marks.filter(({ node }) => !dropped.has(node)),
    sites: [...badges.map(({ site }) => site), ...sites],
    labels: [...badges.map(({ option }) => option), ...named.labels],
  });
  return { ...scene, onSheet: { style: subject.style, page } };
}

/** At the easy size if every name then has a good place, and else at the least. */
function bestAttempt(given: Subject, network: Network, draft: Draft, sheet: Sheet, easy: number) {
  const [{ sites }, least] = [draft, leastPointsOf(given)];
  const attempts = Math.floor(MOST_NAMES_TRIED / sites.length);
  const hop = usualHop(given, sites);
  function attempt(points: number, border: Point) {
    const { subject, frame, ...rest } = arrange(given, network, draft.taken, { sheet, points, border });
    const taken = [...draft.taken, ...rest.taken];
    const badges = trunkBadges(subject, { ...draft, taken }, frame);
    taken.push(...badges.flatMap(({ option }) => option.shapes));
    // Names that are too many, or too close to fit, are placed only once, by tier.
    const labels = attempts > 0 && hop >= SHORTEST_NAMED_HOP * subject.style.fontSize;
    const named = labelled({ ...subject, style: { ...subject.style, labels } }, { ...draft, taken }, frame);
    return { ...rest, subject, badges, named, lost: lostOf(named) };
  }
  if (easy > least && attempts > 1) {
    const roomy = attempt(easy, BORDERS[0]);
    const apart = roomy.named.labels.filter((option) => option?.label?.leader);
    if (roomy.lost.length === 0 && !roomy.loss && apart.length <= FEW * sites.length) return roomy;
  }
  let best = attempt(least, BORDERS[0]);
  for (const border of BORDERS.slice(1, attempts)) {
    if (best.lost.length === 0 || best.lost.length > FEW * sites.length) break;
    const next = attempt(least, border);
    if (next.lost.length < best.lost.length) best = next;
  }
  const { subject, named, lost } = best;
  if (lost.length > FEW * sites.length || lost.some((site) => tierOf(given, site) < MINOR))
    named.labels = placeByTier(subject, sites, named.taken, named.frame);
  return best;
}

/** The median distance between neighbouring stops. */
function usualHop(subject: Subject, sites: LabelSite[]): number {
  const hops = chainsOfSites(subject, sites).flatMap((chain) =>
    pairwise(chain).map(([a, b]) => distance(sites[a].outline.from, sites[b].outline.from)),
  );
  return median(hops) ?? Infinity;
}

const lostOf = ({ sites, labels }: ReturnType<typeof labelled>) =>
  sites.filter(({ text }, site) => text !== "" && !labels[site]);

function tierOf(subject: Subject, { node, isMajor }: LabelSite): number {
  const members = subject.interchangeAt.get(node) ?? [node];
  return members.some((member) => terminatingAt(subject, member).length > 0) ? 0 : isMajor ? 1 : MINOR;
}

/** Each tier has the room that those before it have left. A minor stop is named only right beside its mark. */
function placeByTier(subject: Subject, sites: LabelSite[], taken: Capsule[], frame: Box) {
  const room = { ground: indexOf(taken, subject.style), names: indexOf([], subject.style), frame };
  const passedOver = crowdedOut(subject, sites);
  const placed = new Map<number, ReturnType<typeof placeLabels>[number]>();
  for (const tier of TIERS.keys()) {
    const seen = sites.flatMap((site) => {
      const own = tierOf(subject, site);
      return own > tier ? [] : own < tier || passedOver.has(site) ? { ...site, text: "", ends: [] } : site;
    });
    const mostCost = tier === MINOR ? LEADER_COST : Infinity;
    placeLabels(seen, chainsOfSites(subject, seen), room, subject.style, mostCost).forEach((option, site) => {
      if (!option) return;
      placed.set(seen[site].node, option);
      for (const index of [room.ground, room.names]) for (const shape of option.covered) index.add(shape);
    });
  }
  return sites.map(({ node }) => placed.get(node));
}

/** The minor stops that stand too close to one with as many lines or more, which gets its name first. */
function crowdedOut(subject: Subject, sites: LabelSite[]): Set<LabelSite> {
  const radius = (SHORTEST_NAMED_HOP * subject.style.fontSize) / Math.SQRT2;
  const kept = new RBush<Box>();
  const minor = sites.filter((site) => tierOf(subject, site) === MINOR);
  minor.sort((a, b) => rankOf(subject, b.node) - rankOf(subject, a.node));
  return new Set(
    minor.filter(({ outline: { from } }) => {
      const isCrowded = kept.collides(boxOf(disc(from, radius)));
      if (!isCrowded) kept.insert(boxOf(disc(from, 0)));
      return isCrowded;
    }),
  );
}
