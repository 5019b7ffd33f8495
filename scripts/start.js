import { setUp } from "./setUp.js";

await setUp();
console.error("Starting Uncross");
// In this process, so that a signal reaches the server itself.
process.argv.splice(2, 0, "serve");
await import(new URL("../bin/uncross.js", import.meta.url).href);
