// A heuristic for `uncross library run`: it reads a corridor, and prints the side of each line end.
import { text } from "node:stream/consumers";

const { lines } = JSON.parse(await text(process.stdin));

// Two lines with all their ends on one side cross if each has just one end inside the other.
const interleave = (a, b) => a.from < b.from && b.from < a.to && a.to < b.to;
const crossings = (line, others) => others.filter((other) => interleave(other, line)).length;

// From left to right, each line takes the side on which it crosses fewer of those before it.
const placed = { TOP: [], BOTTOM: [] };
const sides = [];
for (const line of lines.toSorted((a, b) => a.from - b.from)) {
  const side = crossings(line, placed.TOP) <= crossings(line, placed.BOTTOM) ? "TOP" : "BOTTOM";
  placed[side].push(line);
  // A pinned end has no choice.
  sides.push({ line: line.id, from: line.fromSide ?? side, to: line.toSide ?? side });
}

console.log(JSON.stringify({ sides }));
