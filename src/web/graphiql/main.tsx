import { GraphiQL } from "graphiql";
import { createRoot } from "react-dom/client";
import { exampleTabs } from "./examples.js";
import "./frame.css";
import { ask, transport } from "./transport.js";

const workerOf = (label: string) => (label === "json" || label === "graphql" ? label : "editor");

Object.assign(globalThis, {
  MonacoEnvironment: {
    getWorker: (_id: string, label: string) =>
      new Worker(`/assets/graphiql/${workerOf(label)}.worker.js`, { type: "module" }),
  },
});

const root = document.getElementById("root");
if ((await ask("{ __typename }")).status === 401) {
  // The main page asks for the key, and comes back here.
  location.replace("/?then=graphiql");
} else if (root) {
  const brand = (
    <a className="home-link" href="/">
      Uncross
    </a>
  );
  createRoot(root).render(
    <GraphiQL
      transport={transport}
      defaultTabs={await exampleTabs()}
      defaultEditorToolsVisibility="variables"
      brand={brand}
    />,
  );
}
