// Reads one feed in a process of its own, so that its peak memory is real.
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { ownPeakMebibytes } from "../peakMemory.js";

const start = performance.now();
const { instance } = await readInstanceFile(process.argv[2]);
const ms = performance.now() - start;
const tracks = instance.kind === "network" ? instance.tracks.length : 0;
console.log(JSON.stringify({ ms, mebibytes: ownPeakMebibytes(), tracks }));
