import { ProblemNote } from "../parts/ProblemNote.js";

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
