// Every Node process of the tests loads this first. They are short-lived and keep all cores busy, so optimising
// their code as eagerly as Node 20 does would take a quarter of the whole time. No result depends on these flags.
if (process.versions.node.startsWith("20.") && require("node:worker_threads").isMainThread) {
  require("node:v8").setFlagsFromString("--interrupt-budget=600000 --wasm-tiering-budget=20000000");
}
