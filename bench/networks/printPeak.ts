// Loaded with --import into the process that is measured.
import { ownPeakMebibytes } from "../peakMemory.js";

process.on("exit", () => console.error(ownPeakMebibytes()));
