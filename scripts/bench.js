import { setUp } from "./setUp.js";

await setUp();
process.chdir(process.env.INIT_CWD ?? ".");
await import(new URL("../dist/bench/main.js", import.meta.url).href);
