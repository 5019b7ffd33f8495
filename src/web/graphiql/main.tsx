import { createTransport, type CreateTransportOptions, type Transport } from "@graphiql/toolkit";
import { GraphiQL } from "graphiql";
import { createRoot } from "react-dom/client";
import { BASE } from "../client/base.js";
import { credentials } from "../client/key.js";
import { signInFromAddress } from "../client/signIn.js";
import { createSocket, whenKeyNeeded } from "../client/transport.js";
import { exampleTabs } from "./examples.js";
import "./frame.css";

const url = `${location.origin}${BASE}/graphql`;

// Naming the method spares the server an OPTIONS request that it would refuse.
const http: CreateTransportOptions = { url, supportedMethods: ["POST"], enableIncrementalDelivery: false };

/** Sends the page's key, unless the headers editor holds another, by HTTP and by WebSocket alike. */
const transport: Transport = {
  ...createTransport(http),
  send(request) {
    const headers = { ...credentials(), ...Object.fromEntries(new Headers(request.headers)) };
    const subscriptionClient = createSocket({ connectionParams: headers, retryAttempts: 0 });
    return createTransport({ ...http, subscriptionClient }).send({ ...request, headers });
  },
};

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
const brand = (
  <a className="home-link" href={`${BASE}/`}>
    Uncross
  </a>
);
createRoot(document.querySelector("#root") as HTMLElement).render(
  <GraphiQL
    transport={transport}
    defaultTabs={tabs}
    defaultEditorToolsVisibility="variables"
    brand={brand}
  />,
);
