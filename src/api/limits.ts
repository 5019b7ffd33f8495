export { readLimits } from "../catalog/limits.js";
