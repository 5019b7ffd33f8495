import { useState } from "react";
import { BASE } from "../client/base.js";
import { useAction } from "../client/queries.js";
import { signIn } from "../client/signIn.js";
import { useParameter, useTitle } from "../parts/address.js";
import { Checkbox, Field, submitting } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";

export function KeyPrompt({ refusal }: { refusal: Error | undefined }) {
  useTitle("Key needed");
  const then = useParameter("then");
  const [remember, setRemember] = useState(false);
  const { run, error } = useAction();
  const enter = async (typed: string) => {
    // People paste the whole address that was printed, too.
    await signIn(typed.replace(/^.*#key=/, ""), { remember });
    if (then === "graphiql") location.replace(`${BASE}/graphiql`);
    else location.reload();
  };
  return (
    <form className="page narrow" onSubmit={submitting(({ key }) => run(() => enter(key)))}>
      <h1>This server needs a key</h1>
      <ProblemNote problem={error ?? refusal} />
      <p className="quiet">
        Open the address that Uncross printed when it started, which has the key in it. Or run{" "}
        <code>uncross keys show</code> on its machine, and paste the key here. In a clone, that is{" "}
        <code>node bin/uncross.js keys show</code>.
      </p>
      <Field label="API key" name="key" type="password" autoComplete="current-password" required autoFocus />
      <Checkbox label="Remember it on this device" checked={remember} onChange={setRemember} />
      <button className="primary">Continue</button>
      <p className="hint">
        If somebody else runs it, ask them for a key. They make one with{" "}
        <code>uncross keys create WORKSPACE</code>.
      </p>
    </form>
  );
}
