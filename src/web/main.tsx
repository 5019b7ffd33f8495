import { QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { queryClient } from "./client/queries.js";
import { signInFromAddress } from "./client/signIn.js";
import { App } from "./shell/App.js";

const refusal = await signInFromAddress();
createRoot(document.querySelector("#root") as HTMLElement).render(
  <QueryClientProvider client={queryClient}>
    <App refusal={refusal} />
  </QueryClientProvider>,
);
