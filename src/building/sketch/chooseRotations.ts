/**
 * Local search for a planar rotation system that forces few crossings. As in WalkSAT, each move is made at an end of
 * a stretch on which lines cross, so what is fine stays as it is. Only moves that cannot spoil planarity are made:
 * a bridge, with all that hangs on it, may leave its station in any direction, and all that hangs together without
 * bridges may be mirrored.
 */
import { pick, type Random } from "../../core/solvers/random.js";
import { bridgelessBlocks } from "./faces.js";
import { forcedCrossings, isCrossed, type Rotations, type SharedStretch } from "./forcedCrossings.js";

/** Stretches that are looked at in all, and moves for each stretch. */
const [MAX_WORK, MOVES_PER_STRETCH] = [500_000, 100];
/** In stretches of mean weight. A move that adds as much is made with a chance of 1 / e. */
const TEMPERATURE = 0.6;

export function improveRotations(start: Rotations, stretches: SharedStretch[], random: Random): Rotations {
  const blockOf = bridgelessBlocks(start);
  let current = { rotations: start, cost: forcedCrossings(start, stretches) };
  let best = current;
  const temperature = (TEMPERATURE * stretches.reduce((sum, { pairs }) => sum + pairs, 0)) / stretches.length;
  const moves = Math.min(
    MOVES_PER_STRETCH * stretches.length,
    MAX_WORK / (stretches.length + start.length / 50),
  );
  for (let move = 0; move < moves && best.cost > 0; move++) {
    const { ends } = pick(
      random,
      stretches.filter((stretch) => isCrossed(current.rotations, stretch)),
    );
    const [station, ...tracks] = pick(random, ends);
    const neighbour = pick(random, tracks);
    const rotations = [...current.rotations];
    if (blockOf[neighbour] === blockOf[station]) {
      for (const member of blockOf[station]) rotations[member] = rotations[member].toReversed();
    } else {
      const others = rotations[station].filter((other) => other !== neighbour);
      rotations[station] = others.toSpliced(Math.floor(random() * others.length), 0, neighbour);
    }
    const cost = forcedCrossings(rotations, stretches);
    if (random() < Math.exp((current.cost - cost) / temperature)) current = { rotations, cost };
    if (cost < best.cost) best = current;
  }
  return best.rotations;
}
