/** What else a map maker should know about the order on show. */
import { useState } from "react";
import { Link } from "wouter";
import type { Edits } from "../../building/edits/document.js";
import { useAnswer } from "../client/queries.js";
import { differInWishes } from "../editing/edits.js";
import type { FiguresFragment, Model } from "../generated/operations.js";
import { ProblemNote } from "../parts/notes.js";
import { counted, figure, RULES, UNITS } from "../parts/words.js";
import { isActive } from "./subject.js";
import type { Bench } from "./useWorkbench.js";

const CHANGES_SHOWN = 50;

const countWishes = ({ orders = [], ends = [] }: Edits) => orders.length + ends.length;

/** The price of the last wish, against the map before it, and that of all wishes together. */
export function WishPrice({ keeping, job, solution, isBusy }: Bench & { solution: FiguresFragment }) {
  const edits = keeping.stored;
  const [seen, setSeen] = useState({ edits, solution, earlier: undefined as FiguresFragment | undefined });
  if (isBusy || isActive(job)) return null;
  if (edits !== seen.edits) {
    const isNewWish = differInWishes(edits, seen.edits) && countWishes(edits) >= countWishes(seen.edits);
    const isComparable = isNewWish && solution.model === seen.solution.model;
    setSeen({ edits, solution, earlier: isComparable ? seen.solution : undefined });
  } else if (solution !== seen.solution) setSeen({ ...seen, solution });

  const { earlier } = seen;
  const { wishCost } = solution;
  const amount = (cost: number) => (cost === 0 ? "nothing" : counted(Math.abs(cost), UNITS[solution.model]));
  const sentences = [];
  if (earlier) {
    const [more, crossings] = [solution.cost - earlier.cost, solution.crossings - earlier.crossings];
    const inCrossings = `, with ${counted(Math.abs(crossings), `${crossings > 0 ? "more" : "fewer"} crossing`)}`;
    const isProven = solution.status === "OPTIMAL" && earlier.status === "OPTIMAL";
    sentences.push(
      `This wish ${more < 0 ? "saves" : "costs"} ${amount(more)}` +
        (solution.model === "WEIGHTED" && crossings !== 0 ? inCrossings : "") +
        (isProven ? "." : ", as far as is known."),
    );
  }
  if (wishCost !== null && !(earlier && countWishes(edits) === 1) && !edits.ends) {
    sentences.push(
      `${countWishes(edits) === 1 ? "Your wish costs" : "Together your wishes cost"} ${amount(wishCost)}.`,
    );
  }
  return sentences.length > 0 && <p className="price">{sentences.join(" ")}</p>;
}

/** Leads back to a solve that the user has left, so that they need not start another. */
export function ActiveJob({ instanceId }: { instanceId: string }) {
  const { data } = useAnswer("Jobs", { filter: { instanceId, states: ["QUEUED", "RUNNING"] }, first: 1 });
  const job = data?.jobs.nodes.at(0);
  if (!job) return null;
  return (
    <p className="note">
      A search is under way. <Link to={`/jobs/${job.id}`}>Watch it</Link>
    </p>
  );
}

export function IgnoredPins({ count, model }: { count: number; model: Model }) {
  if (count === 0 || model === "PERIPHERY") return null;
  return (
    <p className="note">
      This ignores the side chosen for {counted(count, "line end")}. Sides hold only under “{RULES.PERIPHERY}
      ”.
    </p>
  );
}

export function FixedCrossings({ editor, keeping }: Bench) {
  const count = editor.picture?.fixedCrossings;
  if (!count) return null;
  return (
    <p className="hint">
      Not counted: {counted(count, "place")} where routes cut across each other, which no order can avoid.
      {keeping.stored.look?.markCrossings &&
        (count === 1 ? " It has a grey ring." : " They have grey rings.")}
    </p>
  );
}

/** What differs from the order that was to be kept. While it is open, the map marks the places. */
export function Changes({ changes: { count, places, marked, setMarked }, editor }: Bench) {
  if (count === 0) return <p className="hint">Every line keeps its place.</p>;
  if (places.length === 0) return null;
  const { lookOf, picture, select } = editor;
  const stationName = (id: string) =>
    picture?.isStrip ? id : (picture?.stations.get(id)?.name ?? "a junction");
  return (
    <details className="note" open={marked} onToggle={({ currentTarget }) => setMarked(currentTarget.open)}>
      <summary>Against the earlier order, lines change sides at {counted(places.length, "place")}</summary>
      <ul className="changes">
        {places.slice(0, CHANGES_SHOWN).map(({ lines: [a, b], between: [from, to], tracks }, index) => (
          <li key={index}>
            <button className="plain" onClick={() => select({ kind: "line", id: a, track: tracks[0] })}>
              {lookOf(a).name} and {lookOf(b).name}, from {stationName(from)} to {stationName(to)}
            </button>
          </li>
        ))}
        {places.length > CHANGES_SHOWN && <li>and {figure(places.length - CHANGES_SHOWN)} more</li>}
      </ul>
    </details>
  );
}

/** The service names each wish of a conflict on a row of its own, after its place in the instance. */
const WISH = /^\S+: (.+) cannot hold: /gm;

/** Why a change or a solve came to nothing. Wishes that cannot hold are listed in a map maker's words. */
export function Refusal({ title, problem }: { title?: string; problem: Error | null | undefined }) {
  const wishes = [...(problem?.message.matchAll(WISH) ?? [])].map(([, wish]) =>
    wish.replace(/"(.*?)"/g, "$1"),
  );
  if (wishes.length === 0) return <ProblemNote title={title} problem={problem} />;
  const cause =
    wishes.length > 1
      ? "These wishes contradict each other. Take one of them back under “Your edits”."
      : "This wish needs lines to cross where your rule for “Where lines may cross” forbids it.";
  return <ProblemNote title={title} problem={new Error([cause, ...wishes].join("\n• "))} />;
}
