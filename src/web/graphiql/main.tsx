import { GraphiQL } from "graphiql";
import { createRoot } from "react-dom/client";
import { BASE } from "../client/base.js";
import { whenKeyNeeded } from "../client/request.js";
import { signInFromAddress } from "../client/signIn.js";
import { exampleTabs } from "./examples.js";
import "./frame.css";
import { transport } from "./transport.js";

const workerOf = (label: string) => (label === "json" || label === "graphql" ? label : "editor");

Object.assign(globalThis, {
  MonacoEnvironment: {
    getWorker: (_id: string, label: string) =>
      new Worker(`${BASE}/assets/graphiql/${workerOf(label)}.worker.js`, { type: "module" }),
  },
});

await signInFromAddress();
// The main page asks for the key, and comes back here.
whenKeyNeeded(() => location.replace(`${BASE}/?then=graphiql`));
const tabs = await exampleTabs();
const root = document.getElementById("root");
if (root) {
  const brand = (
    <a className="home-link" href={`${BASE}/`}>
      Uncross
    </a>
  );
  createRoot(root).render(
    <GraphiQL
      transport={transport}
      defaultTabs={tabs}
      defaultEditorToolsVisibility="variables"
      brand={brand}
    />,
  );
}
