/** The frame of the page: its masthead, and below it the view that the address names, or the prompt for a key. */
import { useEffect, useRef, useState } from "react";
import { type AroundNavHandler, Link, Redirect, Route, Router, Switch, useLocation } from "wouter";
import { InstancesView } from "../catalog/InstanceList.js";
import { JobsView } from "../catalog/JobsView.js";
import { LibrariesView, LibraryView } from "../catalog/libraries.js";
import { BASE } from "../client/base.js";
import { dropKey, forgetKeys } from "../client/key.js";
import { useAction, useAnswer, useReadOnly, useServerIsAway, useService } from "../client/queries.js";
import { whenKeyNeeded } from "../client/transport.js";
import { signIn } from "../client/signIn.js";
import { HomeView } from "../home/HomeView.js";
import { FileView } from "../importing/FileView.js";
import { Importer } from "../importing/Importer.js";
import { TypingView } from "../importing/TypingView.js";
import { useParameter, useTitle } from "../parts/address.js";
import { Checkbox, Field, submitting } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { Missing } from "../parts/views.js";
import { MapView } from "../workbench/MapView.js";

const SECTIONS = { "/": "Maps", "/libraries": "Libraries", "/jobs": "Jobs" };

const followLink: AroundNavHandler = (navigate, to, options) => {
  navigate(to, options);
  scrollTo(0, 0);
};

/** `refusal` is that of a key which came in the address. */
export function App({ refusal }: { refusal: Error | undefined }) {
  const [keyNeeded, setKeyNeeded] = useState<{ refusal: Error | undefined }>();
  useEffect(() => whenKeyNeeded((stored) => setKeyNeeded({ refusal: refusal ?? stored })), [refusal]);
  const isAway = useServerIsAway();

  const [path] = useLocation();
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    // A link that has gone with its view leaves the focus nowhere.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [path]);

  return (
    <Router base={BASE} aroundNav={followLink}>
      <Header signedOut={!!keyNeeded} />
      <main ref={main} tabIndex={-1}>
        <div role="status">
          {isAway && <p className="toast">The server cannot be reached. Reconnecting…</p>}
        </div>
        {keyNeeded ? <KeyPrompt {...keyNeeded} /> : <Views />}
        {!keyNeeded && <Importer />}
      </main>
    </Router>
  );
}

function Views() {
  const onlyLibrary = useReadOnly();
  // What a view may ask for depends on the key.
  if (!useAnswer("Service", {}).isFetched) return null;
  return (
    <Switch>
      <Route path="/instances/:id">{({ id }) => <MapView instanceId={id} />}</Route>
      <Route path="/libraries/:id">{({ id }) => <LibraryView key={id} id={id} />}</Route>
      {onlyLibrary && <Redirect to={`/libraries/${onlyLibrary}`} replace />}
      <Route path="/" component={HomeView} />
      <Route path="/new" component={TypingView} />
      <Route path="/files/:id">{({ id }) => <FileView key={id} id={id} />}</Route>
      <Route path="/maps/:id">{({ id }) => <MapView mapId={id} />}</Route>
      <Route path="/instances" component={InstancesView} />
      <Route path="/jobs/:id">{({ id }) => <MapView jobId={id} />}</Route>
      <Route path="/jobs" component={JobsView} />
      <Route path="/libraries" component={LibrariesView} />
      <Route>
        <Missing what="page" />
      </Route>
    </Switch>
  );
}

function Header({ signedOut }: { signedOut: boolean }) {
  const [path] = useLocation();
  const isReadOnly = useReadOnly();
  // One job is shown as a map.
  const section = path === "/jobs" ? path : path.startsWith("/libraries") ? "/libraries" : "/";
  return (
    <header className="masthead bar">
      <Link to="/" className="brand bar" aria-label="Uncross">
        <img src={`${BASE}/assets/page/icon.svg`} alt="" width={24} height={24} />
        <span>Uncross</span>
      </Link>
      <nav className="tabs" aria-label="Main">
        {Object.entries(isReadOnly ? { "/libraries": "Library" } : SECTIONS).map(([to, name]) => (
          <Link key={to} to={to} aria-current={to === section ? "page" : undefined}>
            {name}
          </Link>
        ))}
        {!isReadOnly && <a href={`${BASE}/graphiql`}>API</a>}
      </nav>
      {!signedOut && <Workspace />}
    </header>
  );
}

function Workspace() {
  const service = useService();
  if (!service?.keyRequired) return null;
  const signOut = () => {
    // The browser may also remember its owner's key.
    if (service.readOnlyLibraryId) dropKey();
    else forgetKeys();
    location.reload();
  };
  return (
    <div className="workspace bar">
      <span className="quiet">{service.readOnlyLibraryId ? "Read-only" : service.workspace}</span>
      <button className="plain" onClick={signOut}>
        Forget key
      </button>
    </div>
  );
}

function KeyPrompt({ refusal }: { refusal: Error | undefined }) {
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
