import { useState } from "react";
import { setKeyNeeded } from "../client/connection.js";
import { storeKey } from "../client/key.js";
import { request } from "../client/request.js";
import { useAction } from "../client/useAction.js";
import { Service } from "../generated/operations.js";
import { useParameter, useTitle } from "../parts/address.js";
import { Checkbox, Field, submitting } from "../parts/fields.js";
import { ProblemNote } from "../parts/ProblemNote.js";

export function KeyPrompt() {
  useTitle("Key needed");
  const then = useParameter("then");
  const [remember, setRemember] = useState(false);
  const { run, problem } = useAction();
  const tryKey = async (key: string) => {
    // Anything else cannot be sent in a header.
    if (!/^[!-~]+$/.test(key)) throw new Error("A key has no spaces, and only ASCII characters.");
    await request(Service, {}, { key });
    storeKey(key, { remember });
    if (then === "graphiql") location.replace("/graphiql");
    else setKeyNeeded(false);
  };
  return (
    <form className="page narrow" onSubmit={submitting((field) => run(() => tryKey(field("key"))))}>
      <h1>This server needs a key</h1>
      <p className="quiet">
        Whoever runs it can make one with <code>uncross keys create WORKSPACE</code>.
      </p>
      <Field label="API key">
        <input name="key" type="password" autoComplete="current-password" required autoFocus />
      </Field>
      <Checkbox label="Remember it on this device" checked={remember} onChange={setRemember} />
      <ProblemNote problem={problem} />
      <button className="primary">Continue</button>
    </form>
  );
}
